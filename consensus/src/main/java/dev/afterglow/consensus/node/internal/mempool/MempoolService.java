package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.node.internal.driver.MempoolPort;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link MempoolCore} on a lane, behind the queues that lead to it from other threads. Blocks come before new
 * transactions, so a node that falls behind lets its queue of submissions fill, and refuses the rest unchecked.
 */
public final class MempoolService implements AutoCloseable {
    /** The tag of the frames that {@link #onForwarded} takes. */
    public static final int FRAME_TAG = Frames.TRANSACTIONS;

    public static final int MOST_FRAME_BYTES = Frames.MOST_BYTES;

    private static final String STOPPING = "the node is stopping; send the transaction to another one";
    private static final Admission FULL =
            new Admission.Full("the mempool is full; send the same transaction again shortly");

    private record Submission(Supplier<byte[]> transaction, long cost, CompletableFuture<Admission> answer) {}

    private record NonceQuestion(String sender, CompletableFuture<Long> answer) {}

    private final MempoolSetup setup;
    private final MempoolObserver observer;
    private final StatusBook statuses;
    private final Mempool mempool;
    private final MempoolCore core;
    private final PeerInbox inbox;
    private final Lane lane;
    private final long epoch = System.nanoTime();
    private final AppliedQueue applied = new AppliedQueue();
    private final Queue<Submission> submissions = new ConcurrentLinkedQueue<>();
    private final Queue<NonceQuestion> questions = new ConcurrentLinkedQueue<>();
    private final AtomicInteger queued = new AtomicInteger();
    private final AtomicLong queuedCost = new AtomicLong();
    private volatile boolean closed;
    private long alarmAt = MempoolCore.NEVER;
    private long peersNanos;
    private long clientsNanos;

    public MempoolService(MempoolSetup setup) {
        this.setup = setup;
        observer = setup.observer();
        inbox = new PeerInbox(setup.parameters().validators().size());
        lane = new Lane(this::step, setup.onFailure());
        core = new MempoolCore(
                setup.parameters(),
                setup.self(),
                setup.limits(),
                BlockLimits.of(setup.parameters()),
                new MempoolCore.Surroundings(ExecutedState.of(setup.executor()), setup.peers(), observer, lane::wake));
        mempool = core.mempool();
        statuses = core.statuses();
    }

    public BlockSource blockSource() {
        return core.blockSource();
    }

    /** As {@link MempoolCore#forwardThrough}. */
    public void forwardThrough(@Nullable Predicate<byte[]> upstream) {
        core.forwardThrough(upstream);
    }

    public MempoolPort port() {
        return core;
    }

    /** Returns null for a transaction that neither the chain nor this node's clients have shown it. */
    public @Nullable KnownTransaction statusOf(Hash id) {
        return statuses.statusOf(id);
    }

    /** Returns how many accepted transactions have no outcome yet. */
    public int pending() {
        return statuses.pending();
    }

    /** Returns the faucet, if genesis funds one. The first call in a JVM derives its key, which takes a while. */
    public Optional<Faucet> faucet() {
        return setup.executor().application() instanceof AccountsApplication && Faucet.isFundedBy(setup.settings())
                ? Optional.of(new Faucet(this, setup.network()))
                : Optional.empty();
    }

    /** Offers a client's transaction. Calls from one thread are admitted in their order. */
    public CompletableFuture<Admission> submit(byte[] transaction) {
        return submit(() -> transaction, Entry.costOf(transaction));
    }

    /** Tells whether any transaction would be refused now, for want of room. */
    public boolean isFull() {
        return !mempool.hasRoomFor(queued.get() + 1, queuedCost.get());
    }

    /** Counts and answers a transaction that was not read, because the mempool {@linkplain #isFull was full}. */
    public Admission refuseUnread() {
        observer.count(Flow.REFUSED_FULL, 1);
        return FULL;
    }

    /** Finds the number that follows a sender's executed and held transactions. The caller bounds how many ask at once. */
    public CompletableFuture<Long> pendingNonce(String sender) {
        NonceQuestion question = new NonceQuestion(sender, new CompletableFuture<>());
        questions.add(question);
        lane.wake();
        if (closed) {
            turnAwayQueued();
        }
        return question.answer();
    }

    /** Submits a transaction that is made for the sender's next free sequence number. */
    CompletableFuture<Admission> submitNext(String sender, LongFunction<byte[]> transaction) {
        return submit(() -> transaction.apply(mempool.nextFreeSequence(sender)), Block.MAX_TRANSACTION_BYTES);
    }

    private CompletableFuture<Admission> submit(Supplier<byte[]> transaction, long cost) {
        Submission submission = new Submission(transaction, cost, new CompletableFuture<>());
        if (mempool.hasRoomFor(queued.incrementAndGet(), queuedCost.addAndGet(cost))) {
            submissions.add(submission);
            lane.wake();
        } else {
            answer(submission, FULL);
        }
        if (closed) {
            turnAwayQueued();
        }
        return submission.answer();
    }

    /** Takes a peer's frame of transactions, on the consensus thread. */
    public void onForwarded(int peer, byte[] frame) {
        if (inbox.offer(peer, frame)) {
            lane.wake();
        } else {
            observer.frameDropped(false);
        }
    }

    /** On the execution thread, which waits here rather than run far ahead. */
    public void onApplied(AppliedBlock block) throws InterruptedException {
        int succeeded = (int) block.outcomes().stream()
                .filter(outcome -> outcome.receipt().succeeded())
                .count();
        observer.count(Flow.SUCCEEDED, succeeded);
        observer.count(Flow.FAILED, block.outcomes().size() - succeeded);
        applied.put(block);
        lane.wake();
    }

    private boolean step() {
        long now = now();
        AppliedBlock block = applied.poll();
        if (block != null) {
            core.onApplied(block, now);
            return true;
        }
        if (core.step(now) || admitNext(now)) {
            return true;
        }
        long wake = core.nextWake();
        if (wake != MempoolCore.NEVER && (wake < alarmAt || alarmAt <= now)) {
            alarmAt = wake;
            lane.wakeIn(wake - now);
        }
        return false;
    }

    private long now() {
        return System.nanoTime() - epoch;
    }

    /** Peers and clients get equal time while both have something waiting. */
    private boolean admitNext(long now) {
        if (peersNanos <= clientsNanos || (submissions.isEmpty() && questions.isEmpty())) {
            PeerInbox.Received received = inbox.poll();
            if (received != null) {
                core.onForwarded(received.peer(), received.frame(), now);
                peersNanos = Math.min(peersNanos, clientsNanos) + (now() - now);
                return true;
            }
        }
        NonceQuestion question = questions.poll();
        if (question != null) {
            question.answer().complete(mempool.nextFreeSequence(question.sender()));
        }
        Submission submission = submissions.poll();
        if (submission == null) {
            clientsNanos = Math.min(peersNanos, clientsNanos) + (now() - now);
            return question != null;
        }
        answer(submission, core.submit(submission.transaction().get(), now));
        clientsNanos = Math.min(peersNanos, clientsNanos) + (now() - now);
        return true;
    }

    private void answer(Submission submission, Admission admission) {
        queued.decrementAndGet();
        queuedCost.addAndGet(-submission.cost());
        Flow refusal = admission instanceof Admission.Full ? Flow.REFUSED_FULL : Flow.REFUSED;
        observer.count(admission instanceof Admission.Accepted ? Flow.ACCEPTED : refusal, 1);
        submission.answer().complete(admission);
    }

    private void turnAwayQueued() {
        for (Submission next = submissions.poll(); next != null; next = submissions.poll()) {
            answer(next, new Admission.Full(STOPPING));
        }
        for (NonceQuestion next = questions.poll(); next != null; next = questions.poll()) {
            next.answer().completeExceptionally(new RefusedException("the node is stopping; ask another one"));
        }
    }

    /** Returns once the mempool no longer uses the stores. */
    @Override
    public void close() {
        closed = true;
        applied.close();
        lane.close(() -> mempool.abandon(STOPPING));
        turnAwayQueued();
    }
}
