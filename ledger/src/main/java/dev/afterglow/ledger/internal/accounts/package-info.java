/**
 * The default application, which is the accounts kit and an authority over the validators, and what nodes ask of the
 * kit.
 */
@NullMarked
package dev.afterglow.ledger.internal.accounts;

import org.jspecify.annotations.NullMarked;
