/** Transactions on their way from a client into a block. */
@NullMarked
package dev.afterglow.consensus.node.internal.mempool;

import org.jspecify.annotations.NullMarked;
