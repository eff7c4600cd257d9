package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;

/** Watches a running node, which works the same without it. Calls must return at once, and come on the consensus thread unless noted. */
public interface NodeObserver {
    /** The core asked for this, at this {@link System#nanoTime}. */
    default void onEffect(Effect effect, long nanoTime) {}

    /** The chain store's tip has moved here. On the store's thread. */
    default void onCommitted(BlockId tip) {}

    /** A sync took this long. On a store's thread. */
    default void onSynced(long nanos) {}

    /** A peer's vote or approval arrived, not verified yet. */
    default void onVote(Signed message) {}

    /** A peer sent bytes that are no message. */
    default void onMalformed(int peer) {}

    /** The link to a peer came up or went down. */
    default void onLink(int peer, boolean up) {}

    /** Returns an observer that tells each of these, in order, whoever is in the list at the time. */
    static NodeObserver all(List<NodeObserver> observers) {
        return new NodeObserver() {
            @Override
            public void onEffect(Effect effect, long nanoTime) {
                observers.forEach(observer -> observer.onEffect(effect, nanoTime));
            }

            @Override
            public void onCommitted(BlockId tip) {
                observers.forEach(observer -> observer.onCommitted(tip));
            }

            @Override
            public void onSynced(long nanos) {
                observers.forEach(observer -> observer.onSynced(nanos));
            }

            @Override
            public void onVote(Signed message) {
                observers.forEach(observer -> observer.onVote(message));
            }

            @Override
            public void onMalformed(int peer) {
                observers.forEach(observer -> observer.onMalformed(peer));
            }

            @Override
            public void onLink(int peer, boolean up) {
                observers.forEach(observer -> observer.onLink(peer, up));
            }
        };
    }
}
