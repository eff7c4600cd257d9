/** Signs this node's checkpoints, gathers the signatures of others, and keeps the links between validator sets. */
@NullMarked
package dev.afterglow.consensus.node.internal.checkpoint;

import org.jspecify.annotations.NullMarked;
