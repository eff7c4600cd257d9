/** Says who validates in an epoch. */
@NullMarked
package dev.afterglow.ledger.internal.epoch;

import org.jspecify.annotations.NullMarked;
