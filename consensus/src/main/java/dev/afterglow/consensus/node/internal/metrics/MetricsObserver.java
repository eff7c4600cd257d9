package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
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
        } else if (effect instanceof Effect.Broadcast broadcast) {
            onSent(broadcast.datagram(), nanoTime);
        } else if (effect instanceof Effect.Send send) {
            onSent(send.datagram(), nanoTime);
        }
        metrics.onEffect(effect, nanoTime);
    }

    private void onSent(Datagram datagram, long nanoTime) {
        if (datagram instanceof Signed message && message.kind() == Kind.NOTAR && message.signer() == self) {
            metrics.timeline().onStep(message.slot(), SlotTimeline.Step.VOTED, nanoTime);
        }
    }

    @Override
    public void onCommitted(BlockId tip) {
        long now = System.nanoTime();
        health.onCommitted(now);
        metrics.timeline().onCommitted(tip.slot(), now);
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
