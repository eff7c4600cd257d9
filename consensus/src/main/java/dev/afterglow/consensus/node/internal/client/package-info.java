/** The client side of a node's RPC, for wallets and tools. */
@NullMarked
package dev.afterglow.consensus.node.internal.client;

import org.jspecify.annotations.NullMarked;
