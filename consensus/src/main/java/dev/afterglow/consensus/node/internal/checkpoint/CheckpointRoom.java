package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.driver.FrameOwner;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.consensus.node.internal.driver.Room;
import dev.afterglow.consensus.node.internal.execution.DivergedException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.DoubleSigning;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.net.internal.common.Links;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the {@link Certifier} on a thread of its own, which no vote waits for. In a version 1 network it does nothing. */
public final class CheckpointRoom implements Room, Checkpoints {
    private static final Logger LOG = LoggerFactory.getLogger(CheckpointRoom.class);
    private static final int CLOSE_SECONDS = 30;
    private static final int OTHERS_BYTES = 1 << 20;

    private final boolean hasCheckpoints;
    private final BlockExecutor executor;
    private final CheckpointArchive archive;
    private final Certifier certifier;
    private final Consumer<Throwable> onFailure;
    private final ScheduledThreadPoolExecutor thread;

    /** Apart, so that neither large replies nor the requests of guests can crowd out the peers' signatures. */
    private final FrameBacklog fromPeers = new FrameBacklog(32, 16 << 20);

    private final FrameBacklog fromOthers = new FrameBacklog(16, OTHERS_BYTES);
    private final FrameBacklog replies = new FrameBacklog(8, 2L * CheckpointFrame.Reply.MOST_BYTES);
    private final List<Consumer<Proven>> listeners = new CopyOnWriteArrayList<>();
    private final List<Runnable> confirmListeners = new CopyOnWriteArrayList<>();
    private final AtomicBoolean wakeIsQueued = new AtomicBoolean();
    private final AtomicLong rejected = new AtomicLong();
    private @Nullable ScheduledFuture<?> timer;
    private long timerAt;
    private volatile boolean stopped;
    private volatile boolean needed = true;
    private volatile long confirmedSlot;
    private volatile List<Integer> dissenters = List.of();

    public CheckpointRoom(
            Genesis genesis,
            Identity identity,
            ChainStore chain,
            BlockExecutor executor,
            PeerFrames streams,
            String threadName,
            Consumer<Throwable> onFailure) {
        this.hasCheckpoints = genesis.rules().hasCheckpoints();
        this.executor = executor;
        this.archive = new CheckpointArchive(genesis, chain.checkpoints());
        this.certifier =
                new Certifier(genesis, identity, new ExecutedCheckpoints(executor), archive, streams, new Notices());
        this.onFailure = onFailure;
        this.thread = new ScheduledThreadPoolExecutor(
                1, new DefaultThreadFactory(threadName, true), new ThreadPoolExecutor.DiscardPolicy());
        thread.setRemoveOnCancelPolicy(true);
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    @Override
    public Map<Integer, FrameOwner> frames() {
        if (!hasCheckpoints) {
            return Map.of();
        }
        FrameOwner request = (link, frame) -> {
            // Reading it here has a malformed one counted against its sender.
            CheckpointFrame.parse(frame);
            enqueue(Links.isPeer(link) ? fromPeers : fromOthers, link, frame);
        };
        FrameOwner reply = new FrameOwner() {
            @Override
            public void onFrame(int link, byte[] frame) {
                enqueue(Links.isGuest(link) ? fromOthers : replies, link, frame);
            }

            @Override
            public int mostBytes() {
                return CheckpointFrame.Reply.MOST_BYTES;
            }

            /** Anyone can be a guest, so nothing is received from one that its backlog could not hold. */
            @Override
            public boolean admits(int link, int length) {
                return length <= (Links.isGuest(link) ? OTHERS_BYTES : mostBytes());
            }
        };
        return Map.of(
                CheckpointFrame.SIGNATURE, FrameOwner.upTo(CheckpointFrame.Signature.MOST_BYTES, request),
                CheckpointFrame.ASK_SIGNATURE, request,
                CheckpointFrame.ASK_PROVEN, request,
                CheckpointFrame.ASK_NEWS, request,
                CheckpointFrame.PROVEN, reply);
    }

    private void enqueue(FrameBacklog backlog, int link, byte[] frame) {
        if (backlog.add(link, frame)) {
            submit(now -> {
                backlog.remove(link, frame);
                certifier.onFrame(link, frame, now);
            });
        }
    }

    @Override
    public void start() {
        submit(now -> {
            SignedCheckpoint latest = archive.latest();
            List<Roster> sets = latest == null ? null : archive.setsOf(latest.body());
            if (latest != null && sets != null) {
                certifier.onAdopted(new Proven(latest, sets), now);
            }
        });
    }

    @Override
    public void onLinkUp(int link) {
        Neighbours.Role other = Links.isGuest(link) ? Neighbours.Role.GUEST : Neighbours.Role.SOURCE;
        submit(now -> certifier.onLinkUp(link, Links.isPeer(link) ? Neighbours.Role.PEER : other));
    }

    @Override
    public void onLinkDown(int link) {
        submit(now -> certifier.onLinkDown(link));
    }

    /** Hears of each executed block, on the execution thread. */
    public void onApplied(AppliedBlock applied) {
        if (applied.checkpoint() != null && wakeIsQueued.compareAndSet(false, true)) {
            submit(now -> wakeIsQueued.set(false));
        }
    }

    @Override
    public CheckpointArchive archive() {
        return archive;
    }

    @Override
    public void addListener(Consumer<Proven> listener) {
        listeners.add(listener);
    }

    @Override
    public long confirmedSlot() {
        return confirmedSlot;
    }

    @Override
    public void whenConfirming(Runnable listener) {
        confirmListeners.add(listener);
    }

    @Override
    public void adopt(LinkedCheckpoint linked) throws InvalidProofException {
        Proven proven = new Proven(linked.signed(), archive.adopt(linked));
        submit(now -> certifier.onAdopted(proven, now));
    }

    @Override
    public long keepFrom() {
        return hasCheckpoints ? archive.settledSlot() + 1 : Long.MAX_VALUE;
    }

    @Override
    public boolean isNeeded() {
        return needed;
    }

    @Override
    public List<Integer> dissenters() {
        return dissenters;
    }

    @Override
    public long rejected() {
        return rejected.get();
    }

    private void submit(LongConsumer step) {
        if (hasCheckpoints) {
            thread.execute(() -> run(step));
        }
    }

    private void run(LongConsumer step) {
        if (stopped) {
            return;
        }
        try {
            step.accept(System.nanoTime());
            wakeAt(certifier.work(System.nanoTime()));
            publish();
        } catch (RuntimeException | Error e) {
            stopped = true;
            try {
                if (e instanceof DivergedException) {
                    // So that the mended node is not held to the history that it got wrong.
                    executor.forgetHistory();
                }
            } finally {
                onFailure.accept(e);
            }
        }
    }

    private void wakeAt(long time) {
        if (timer != null && timerAt <= time) {
            return;
        }
        if (timer != null) {
            timer.cancel(false);
        }
        timerAt = time;
        timer = thread.schedule(() -> run(now -> timer = null), time - System.nanoTime(), TimeUnit.NANOSECONDS);
    }

    private void publish() {
        dissenters = certifier.dissenters();
        needed = certifier.isNeeded();
        if (certifier.confirmedSlot() > confirmedSlot) {
            confirmedSlot = certifier.confirmedSlot();
            confirmListeners.forEach(Runnable::run);
        }
    }

    @Override
    public void close() {
        stopped = true;
        thread.shutdown();
        try {
            thread.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private final class Notices implements Gatherer.Findings {
        @Override
        public void onProven(Proven proven) {
            listeners.forEach(listener -> listener.accept(proven));
        }

        @Override
        public void onEvidence(DoubleSigning evidence) {
            LOG.warn(
                    "Validator {} of epoch {} signed two checkpoints for slot {}; getEvidence has the proof",
                    evidence.validator(),
                    evidence.epoch(),
                    evidence.slot());
        }

        @Override
        public void onRejected() {
            rejected.incrementAndGet();
        }
    }
}
