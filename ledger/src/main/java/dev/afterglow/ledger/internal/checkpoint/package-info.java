/** Has what validators sign about the state. */
@NullMarked
package dev.afterglow.ledger.internal.checkpoint;

import org.jspecify.annotations.NullMarked;
