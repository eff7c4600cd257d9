/**
 * Talks to a node from Java: typed calls, subscriptions, a wallet, and a light client that trusts only genesis. Start
 * at {@link dev.afterglow.consensus.client.Client}.
 */
@NullMarked
package dev.afterglow.consensus.client;

import org.jspecify.annotations.NullMarked;
