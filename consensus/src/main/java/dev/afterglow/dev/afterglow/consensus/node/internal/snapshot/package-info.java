/** Offers the state at a checkpoint to other nodes, takes it from them or from a file, and prunes what lies before. */
@NullMarked
package dev.afterglow.dev.afterglow.consensus.node.internal.snapshot;

import org.jspecify.annotations.NullMarked;
