/** Says who validates, and where epochs and checkpoints fall. */
@NullMarked
package dev.afterglow.ledger.internal.epoch;

import org.jspecify.annotations.NullMarked;
