package dev.afterglow.consensus.node.internal.execution;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Compares state hashes with peers. Each covers all before it, so a checkpoint now and then is enough. They lie further
 * apart in a larger network, so that a node sends about two frames a slot whatever its size.
 */
final class StateHashes {
    private static final int LEAST_SPACING = 4;
    private static final int PEERS_PER_BLOCK = 4;

    /** A report counts only while the link that brought it lasts: its sender may have been mended since. */
    private record Heard(StateReport report, long link) {}

    private final Parameters parameters;
    private final int self;
    private final BlockExecutor executor;
    private final PeerFrames peers;
    private final int validators;
    private final AtomicLongArray links;
    private final AtomicReferenceArray<@Nullable Heard> unjudged;
    private final Map<Integer, Heard> dissent = new ConcurrentSkipListMap<>();
    private byte[] checkpoint = new byte[0];
    private int untold;
    private int lastTold;

    StateHashes(Parameters parameters, int self, BlockExecutor executor, PeerFrames peers) {
        this.parameters = parameters;
        this.self = self;
        this.executor = executor;
        this.peers = peers;
        this.validators = parameters.validators().size();
        this.links = new AtomicLongArray(validators);
        this.unjudged = new AtomicReferenceArray<>(validators);
        this.lastTold = self;
    }

    /** On any thread. An earlier report stays until it is judged, or a node that always lags would never judge one. */
    void onReport(int peer, StateReport report) {
        unjudged.compareAndSet(peer, null, new Heard(report, links.get(peer)));
    }

    /** On any thread. */
    void onLinkDown(int peer) {
        links.incrementAndGet(peer);
        unjudged.set(peer, null);
    }

    /** Returns, to any thread, the linked validators whose latest report differs from this node's result. */
    List<Integer> dissenters() {
        return dissent.keySet().stream().filter(peer -> dissentOf(peer) != null).toList();
    }

    private @Nullable StateReport dissentOf(int peer) {
        Heard heard = dissent.get(peer);
        return heard != null && heard.link() == links.get(peer) ? heard.report() : null;
    }

    /** On the execution thread; throws {@link DivergedException} if the node must stop. */
    void onApplied(AppliedBlock applied) {
        Block block = applied.block();
        int spacing = Math.max(LEAST_SPACING, validators / 2);
        if (block.slot() / spacing != block.parent().slot() / spacing) {
            checkpoint = new StateReport(block.slot(), applied.stateHash()).toFrame();
            untold = validators;
        }
        for (int i = 0; i < PEERS_PER_BLOCK && untold > 0; i++, untold--) {
            lastTold = (lastTold + 1) % validators;
            if (lastTold != self) {
                peers.send(lastTold, checkpoint);
            }
        }
        for (int peer = 0; peer < validators; peer++) {
            Heard heard = unjudged.get(peer);
            if (heard != null && heard.report().slot() <= block.slot()) {
                unjudged.set(peer, null);
                judge(peer, heard);
            }
        }
    }

    private void judge(int peer, Heard heard) {
        StateReport report = heard.report();
        Hash own = executor.stateHash(report.slot());
        if (own == null || own.equals(report.hash())) {
            dissent.remove(peer);
            return;
        }
        dissent.put(peer, heard);
        List<Integer> agreeing = dissent.keySet().stream()
                .filter(other -> report.equals(dissentOf(other)))
                .toList();
        long stake =
                agreeing.stream().mapToLong(parameters.validators()::stakeOf).sum();
        // More than 40% is what leaves less than a quorum. One of four equal validators must not stop the other three.
        if (parameters.validators().totalStake() - stake < parameters.quorum()) {
            // So that the mended node is not held to the history that it got wrong.
            executor.forgetHistory();
            throw DivergedException.after(report.slot(), "state hash", own, agreeing, report.hash());
        }
    }
}
