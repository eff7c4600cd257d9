package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.driver.FrameOwner;
import dev.afterglow.consensus.node.internal.driver.Room;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Links;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The room of a version 2 node that serves snapshots, takes one when it must, and prunes. */
public final class Snapshots implements Room {
    private static final Duration PRUNING_PAUSE = Duration.ofMillis(500);

    /** Hears, on the fetching thread, what the rest of the node must act on. */
    public interface Listener {
        /** While a snapshot is sought, fetching blocks would be in vain. */
        void onSeeking(boolean seeking);

        /** The state is now that after this block, and the chain's tip is no lower. */
        void onInstalled(BlockHeader block);
    }

    private final Tally tally = new Tally();
    private final SnapshotServer server;
    private final @Nullable SnapshotFetcher fetcher;
    private final @Nullable Pruner pruner;
    private final Routine pruning;

    /** Takes the node's name as it is to end the names of threads. */
    public Snapshots(
            String name,
            Stores stores,
            Checkpoints checkpoints,
            Transport transport,
            Listener listener,
            Consumer<Throwable> onFailure) {
        History history = stores.source().history();
        server = new SnapshotServer(
                stores, checkpoints.archive(), transport, tally, new Routine("afterglow-serve-" + name, onFailure));
        Listener restocking = new Listener() {
            @Override
            public void onSeeking(boolean seeking) {
                listener.onSeeking(seeking);
            }

            @Override
            public void onInstalled(BlockHeader block) {
                server.restock();
                listener.onInstalled(block);
            }
        };
        fetcher = history.replay()
                ? null
                : new SnapshotFetcher(
                        stores,
                        checkpoints,
                        transport::sendFrame,
                        restocking,
                        tally,
                        new Routine("afterglow-snapshot-" + name, onFailure));
        pruner = history.keepSlots() == 0
                ? null
                : new Pruner(
                        stores.chain(),
                        stores.executor(),
                        history.keepSlots(),
                        () -> Math.min(checkpoints.keepFrom(), server.keepFrom()));
        pruning = new Routine("afterglow-prune-" + name, onFailure);
        server.restock();
    }

    public Tally tally() {
        return tally;
    }

    /** On the execution thread. */
    public void onApplied(AppliedBlock applied) {
        if (applied.checkpoint() != null) {
            server.onCheckpoint(applied.block().slot());
        }
    }

    @Override
    public Map<Integer, FrameOwner> frames() {
        FrameOwner request = (link, frame) -> server.onRequest(link, SnapshotMessage.ofFrame(frame));
        FrameOwner answer = (link, frame) -> {
            if (fetcher != null) {
                fetcher.onAnswer(link, frame);
            }
        };
        FrameOwner longAnswer = FrameOwner.upTo(SnapshotMessage.MOST_BYTES, answer);
        return Map.of(
                SnapshotMessage.ASK, request,
                SnapshotMessage.HEAD_REQUEST, request,
                SnapshotMessage.CHUNK_REQUEST, request,
                SnapshotMessage.OFFER, answer,
                SnapshotMessage.GONE, answer,
                SnapshotMessage.HEAD, longAnswer,
                SnapshotMessage.CHUNK, longAnswer);
    }

    @Override
    public void start() {
        if (fetcher != null) {
            fetcher.start();
        }
        if (pruner != null) {
            pruning.repeat(PRUNING_PAUSE, pruner::step);
        }
    }

    /** Anyone can be a guest, so guests have no say in whether this node gives up its history. */
    @Override
    public void onLinkUp(int link) {
        if (fetcher != null && !Links.isGuest(link)) {
            fetcher.onLinkUp(link);
        }
    }

    @Override
    public void onLinkDown(int link) {
        if (fetcher != null && !Links.isGuest(link)) {
            fetcher.onLinkDown(link);
        }
    }

    /** Does not wait for pruning: closing the stores cuts that short, and leaves them sound. */
    @Override
    public void close() {
        pruning.stop();
        if (fetcher != null) {
            fetcher.close();
        }
        server.close();
    }
}
