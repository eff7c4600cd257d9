package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.ledger.internal.chain.BlockId;

/** Keeps a node's metrics and health up to date with what its consensus does. */
public final class MetricsObserver implements NodeObserver {
    private final int self;
    private final NodeMetrics metrics;
    private final Health health;

    public MetricsObserver(int self, NodeMetrics metrics, Health health) {
        this.self = self;
        this.metrics = metrics;
        this.health = health;
    }

    @Override
    public void onEffect(Effect effect, long nanoTime) {
        if (effect instanceof Effect.Journal entry && entry.statement().kind().isVote()) {
            metrics.onVote(self, entry.statement().slot());
        }
        metrics.onEffect(effect, nanoTime);
    }

    @Override
    public void onCommitted(BlockId tip) {
        health.onCommitted(System.nanoTime());
    }

    @Override
    public void onSynced(long nanos) {
        metrics.onSynced(nanos);
    }

    @Override
    public void onVote(Signed message) {
        metrics.onVote(message.signer(), message.slot());
    }

    @Override
    public void onMalformed(int peer) {
        metrics.frameDropped(true);
    }
}
