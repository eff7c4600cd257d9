/**
 * The accounts kit: keys, addresses, signed transactions, nonces, balances and fees for any application. Start at
 * {@link dev.afterglow.ledger.accounts.AccountsApplication}.
 */
@NullMarked
package dev.afterglow.ledger.accounts;

import org.jspecify.annotations.NullMarked;
