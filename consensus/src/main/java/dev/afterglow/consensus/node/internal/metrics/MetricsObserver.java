package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.ledger.internal.chain.BlockId;

/** Keeps a node's metrics and health up to date with what its consensus does. */
public final class MetricsObserver implements NodeObserver {
    private final NodeView node;
    private final NodeMetrics metrics;
    private final Health health;

    public MetricsObserver(NodeView node, NodeMetrics metrics, Health health) {
        this.node = node;
        this.metrics = metrics;
        this.health = health;
    }

    @Override
    public void onEffect(Effect effect, long nanoTime) {
        if (effect instanceof Effect.Journal entry && entry.statement().kind().isVote()) {
            EpochView epoch = node.epoch();
            epoch.self()
                    .ifPresent(self -> metrics.lastVotes()
                            .onVote(epoch.roster(), self, entry.statement().slot(), nanoTime));
            health.onOwnVote(nanoTime);
        } else if (effect instanceof Effect.StoreBlock stored) {
            health.onBlock(stored.block().header(), nanoTime);
        } else if (effect instanceof Effect.Broadcast broadcast) {
            onSent(broadcast.datagram(), nanoTime);
        } else if (effect instanceof Effect.Send send) {
            onSent(send.datagram(), nanoTime);
        }
        metrics.onEffect(effect, nanoTime);
    }

    private void onSent(Datagram datagram, long nanoTime) {
        if (datagram instanceof Signed message
                && message.kind() == Kind.NOTAR
                && node.epoch().isSelf(message.signer())) {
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
        metrics.lastVotes().onVote(node.epoch().roster(), message.signer(), message.slot(), System.nanoTime());
    }

    @Override
    public void onMalformed(int peer) {
        metrics.frameDropped(true);
    }
}
