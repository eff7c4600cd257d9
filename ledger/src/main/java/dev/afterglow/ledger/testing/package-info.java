/**
 * Tests an application at once, without a network, a disk or a clock. Start at {@link
 * dev.afterglow.ledger.testing.TestChain}.
 */
@NullMarked
package dev.afterglow.ledger.testing;

import org.jspecify.annotations.NullMarked;
