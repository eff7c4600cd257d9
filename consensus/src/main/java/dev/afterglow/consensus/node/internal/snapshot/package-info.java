/** Offers and takes snapshots of the state, reads and writes their files, and prunes old slots. */
@NullMarked
package dev.afterglow.consensus.node.internal.snapshot;

import org.jspecify.annotations.NullMarked;
