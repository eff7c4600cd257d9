package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Payloads;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/**
 * The mempool with the queues that lead to it, and the order in which its lane serves them. Blocks come before new
 * transactions, so a node that falls behind lets its queue of submissions fill, and refuses the rest unchecked.
 */
final class MempoolService {
    private static final int MAX_APPLIED = 16;
    private static final Duration FORWARD_DELAY = Duration.ofMillis(10);
    private static final Duration SWEEP_PERIOD = Duration.ofSeconds(1);
    private static final String STOPPING = "the node is stopping; send the transaction to another one";
    private static final Admission FULL =
            new Admission.Full("the mempool is full; send the same transaction again shortly");

    private record Submission(Supplier<byte[]> transaction, long cost, CompletableFuture<Admission> answer) {}

    private final AppObserver observer;
    private final Mempool mempool;
    private final OpenBlocks openBlocks;
    private final Proposer proposer;
    private final Forwarder forwarder;
    private final PeerInbox inbox;
    private final Lane lane;
    private final Alarm forwardAlarm;
    private final Alarm sweepAlarm;
    private final BlockingQueue<AppliedBlock> applied = new ArrayBlockingQueue<>(MAX_APPLIED);
    private final Queue<Submission> submissions = new ConcurrentLinkedQueue<>();
    private final AtomicInteger queued = new AtomicInteger();
    private final AtomicLong queuedCost = new AtomicLong();
    private final AtomicBoolean slotMoved = new AtomicBoolean();
    private volatile boolean closed;
    private long peersNanos;
    private long clientsNanos;

    MempoolService(AppSetup setup, StatusBook statuses) {
        BlockExecutor executor = setup.executor();
        int validators = setup.parameters().validators().size();
        observer = setup.observer();
        openBlocks = new OpenBlocks(executor.checker(), executor.appliedSlot());
        proposer = new Proposer(setup.parameters(), setup.self(), openBlocks, executor.appliedSlot());
        mempool = new Mempool(executor, validators, setup.limits(), statuses, observer, this::onAdded);
        forwarder = new Forwarder(setup.parameters(), setup.self(), setup.peers(), observer);
        inbox = new PeerInbox(validators);
        lane = new Lane(this::step, setup.onFailure());
        forwardAlarm = new Alarm(lane, FORWARD_DELAY);
        sweepAlarm = new Alarm(lane, SWEEP_PERIOD);
    }

    Payloads payloads() {
        return proposer;
    }

    CompletableFuture<Admission> submit(byte[] transaction) {
        return submit(() -> transaction, Entry.costOf(transaction));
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

    /** On the consensus thread. */
    void observe(Effect effect) {
        if (effect instanceof Effect.StoreBlock stored) {
            openBlocks.offer(stored.block());
            lane.wake();
        } else if (proposer.observe(effect)) {
            slotMoved.set(true);
            lane.wake();
        }
    }

    /** On the consensus thread. */
    void onForwarded(int peer, byte[] frame) {
        if (inbox.offer(peer, frame)) {
            lane.wake();
        } else {
            observer.frameDropped(false);
        }
    }

    /** On the execution thread, which waits here rather than run far ahead. */
    void onApplied(AppliedBlock block) throws InterruptedException {
        while (!closed && !applied.offer(block, 100, TimeUnit.MILLISECONDS)) {
            lane.wake();
        }
        lane.wake();
    }

    private boolean step() {
        long now = System.nanoTime();
        AppliedBlock block = applied.poll();
        if (block != null) {
            mempool.onApplied(block, now);
            openBlocks.onApplied(block.block().slot());
            onChainMoved();
        } else if (slotMoved.compareAndSet(true, false)) {
            onChainMoved();
        } else if (openBlocks.step(this::onChecked)) {
            return true;
        } else if (forwardAlarm.hasRung()) {
            if (forwarder.forward(mempool.ownEntries(), proposer.slotInProgress())) {
                forwardAlarm.set();
            }
        } else if (sweepAlarm.hasRung()) {
            mempool.sweep(proposer.slotInProgress(), now);
            if (!mempool.entries().isEmpty()) {
                sweepAlarm.set();
            }
        } else {
            return admitNext(now);
        }
        return true;
    }

    /** Peers and clients get equal time while both have something waiting. */
    private boolean admitNext(long now) {
        if (peersNanos <= clientsNanos || submissions.isEmpty()) {
            PeerInbox.Received received = inbox.poll();
            if (received != null) {
                admit(received, now);
                peersNanos = Math.min(peersNanos, clientsNanos) + (System.nanoTime() - now);
                return true;
            }
        }
        Submission submission = submissions.poll();
        if (submission == null) {
            return false;
        }
        answer(submission, mempool.addOwn(submission.transaction().get(), now));
        forwardAlarm.set();
        clientsNanos = Math.min(peersNanos, clientsNanos) + (System.nanoTime() - now);
        return true;
    }

    private void admit(PeerInbox.Received received, long now) {
        List<byte[]> transactions;
        try {
            transactions = Frames.transactions(received.frame());
        } catch (MalformedException e) {
            observer.frameDropped(true);
            return;
        }
        for (byte[] transaction : transactions) {
            mempool.addForwarded(received.peer(), transaction, proposer.slotInProgress(), now);
        }
    }

    private void onAdded(Entry entry) {
        proposer.offer(entry, mempool.queueOf(entry.origin));
        sweepAlarm.set();
    }

    private void onChecked(Contents block) {
        mempool.onSeen(block);
        proposer.replan(mempool);
    }

    private void onChainMoved() {
        proposer.replan(mempool);
        if (!mempool.ownEntries().isEmpty()) {
            forwardAlarm.set();
        }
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
    }

    void close() {
        closed = true;
        lane.close(() -> mempool.abandon(STOPPING));
        turnAwayQueued();
    }
}
