/** Takes final blocks from other nodes while this one does not vote, and serves those that follow this one. */
@NullMarked
package dev.afterglow.consensus.node.internal.follow;

import org.jspecify.annotations.NullMarked;
