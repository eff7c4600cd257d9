/**
 * Follows the chain without voting, and serves those who follow this node. {@code Follower} and {@code Feed} decide,
 * with no thread, clock or socket; {@code Following} runs them.
 */
@NullMarked
package dev.afterglow.dev.afterglow.consensus.node.internal.follow;

import org.jspecify.annotations.NullMarked;
