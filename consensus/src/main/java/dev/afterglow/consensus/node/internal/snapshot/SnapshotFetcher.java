package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointArchive;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.ledger.internal.app.StateLoader;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.tree.StateChunk;
import java.time.Duration;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs {@link SnapshotSync} on a thread of its own, with the node's links and stores. */
final class SnapshotFetcher implements SnapshotSync.Port, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SnapshotFetcher.class);
    private static final Duration TICK = Duration.ofMillis(200);
    private static final long LOG_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Stores stores;
    private final Checkpoints checkpoints;
    private final PeerFrames links;
    private final Snapshots.Listener listener;
    private final Tally tally;
    private final Routine routine;
    private final Inbox inbox = new Inbox();
    private final SnapshotSync sync;

    private @Nullable StateLoader loader;
    private final Set<Integer> suppliers = new HashSet<>();
    private long entries;
    private long begunAt;
    private long loggedAt;
    private long loadingNanos;

    SnapshotFetcher(
            Stores stores,
            Checkpoints checkpoints,
            PeerFrames links,
            Snapshots.Listener listener,
            Tally tally,
            Routine routine) {
        this.stores = stores;
        this.checkpoints = checkpoints;
        this.links = links;
        this.listener = listener;
        this.tally = tally;
        this.routine = routine;
        sync = new SnapshotSync(this, stores.isNew(), System.nanoTime());
    }

    void start() {
        routine.repeat(TICK, () -> sync.onTime(now()));
    }

    void onLinkUp(int link) {
        routine.submit(() -> sync.onLinkUp(link));
    }

    void onLinkDown(int link) {
        routine.submit(() -> {
            sync.onLinkDown(link);
            inbox.onLinkDown(link);
        });
    }

    void onAnswer(int link, byte[] frame) {
        if (inbox.admit(link, frame.length)) {
            routine.submit(() -> {
                inbox.onHandled(link, frame.length);
                handle(link, frame);
            });
        }
    }

    private void handle(int link, byte[] frame) {
        SnapshotMessage message;
        try {
            message = SnapshotMessage.ofFrame(frame);
        } catch (MalformedException e) {
            sync.onFalseAnswer(link, now());
            return;
        }
        sync.onMessage(link, message, now());
    }

    /** Stands still while chunks are stored, since a source is not to blame for the time that its answers wait here. */
    private long now() {
        return System.nanoTime() - loadingNanos;
    }

    @Override
    public SnapshotSync.Position position() {
        return stores.position();
    }

    @Override
    public void send(int link, SnapshotMessage message) {
        inbox.onAsked(link);
        links.send(link, message.toFrame());
    }

    @Override
    public boolean isProven(SnapshotHead head) {
        try {
            checkpoints.archive().check(head.signed());
            return true;
        } catch (InvalidProofException e) {
            LOG.debug("The snapshot of slot {} is not proven: {}", head.slot(), e.getMessage());
            return false;
        }
    }

    @Override
    public void onSeeking(boolean seeking) {
        listener.onSeeking(seeking);
    }

    @Override
    public void begin(SnapshotHead head) {
        LOG.info(
                "Taking the snapshot of slot {}; this node is at slot {}",
                head.slot(),
                position().tip());
        loader = stores.begin();
        suppliers.clear();
        entries = 0;
        begunAt = System.nanoTime();
        loggedAt = begunAt;
    }

    @Override
    public void add(int link, StateChunk chunk, double progress) {
        long start = System.nanoTime();
        Objects.requireNonNull(loader).add(chunk);
        loadingNanos += System.nanoTime() - start;
        tally.add(Tally.Count.CHUNK_ACCEPTED);
        suppliers.add(link);
        entries += chunk.entries().size();
        if (System.nanoTime() - loggedAt >= LOG_NANOS) {
            loggedAt = System.nanoTime();
            LOG.info("Taking a snapshot: {}% done", Math.round(100 * progress));
        }
    }

    @Override
    public void install(SnapshotHead head) {
        Objects.requireNonNull(loader).finish(head.signed().body());
        closeLoader();
        CheckpointArchive archive = checkpoints.archive();
        try {
            checkpoints.adopt(new LinkedCheckpoint(
                    archive.linkSlots(0, head.slot()).stream()
                            .map(archive::link)
                            .toList(),
                    head.signed()));
        } catch (InvalidProofException e) {
            LOG.warn(
                    "The snapshot of slot {} is given up, since a link to it is missing: {}",
                    head.slot(),
                    e.getMessage());
            abandon();
            return;
        }
        if (stores.install(head.block())) {
            listener.onInstalled(head.block());
            tally.add(Tally.Count.TAKEN);
            LOG.info(
                    "Took the snapshot of slot {}: {} entries in {} ms (sources used: {}). The chain now begins there.",
                    head.slot(),
                    entries,
                    TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - begunAt),
                    suppliers.size());
        }
    }

    @Override
    public void abandon() {
        closeLoader();
        stores.abandon();
    }

    @Override
    public void onFault(int link, SnapshotSync.Fault fault) {
        tally.add(Tally.Count.valueOf(fault.name()));
        if (fault != SnapshotSync.Fault.UNPROVEN_HEAD) {
            LOG.warn(
                    "A source of snapshots {}; asking others",
                    fault == SnapshotSync.Fault.STALL ? "has stalled" : "sent a false answer");
        }
    }

    private void closeLoader() {
        if (loader != null) {
            loader.close();
            loader = null;
        }
    }

    /** Leaves an unfinished state on disk, which tells the next start that this node is still new. */
    @Override
    public void close() {
        routine.stop();
        routine.awaitEnd();
        closeLoader();
    }
}
