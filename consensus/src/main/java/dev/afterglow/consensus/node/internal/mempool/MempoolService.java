package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.node.internal.driver.MempoolPort;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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
import org.jspecify.annotations.Nullable;

/**
 * The mempool with the queues that lead to it, and the order in which its lane serves them. Blocks come before new
 * transactions, so a node that falls behind lets its queue of submissions fill, and refuses the rest unchecked.
 */
public final class MempoolService implements MempoolPort, AutoCloseable {
    /** The tag of the frames that {@link #onForwarded} takes. */
    public static final int FRAME_TAG = Frames.TRANSACTIONS;

    private static final int MAX_APPLIED = 16;
    private static final Duration FORWARD_DELAY = Duration.ofMillis(10);
    private static final Duration SWEEP_PERIOD = Duration.ofSeconds(1);
    private static final String STOPPING = "the node is stopping; send the transaction to another one";
    private static final Admission FULL =
            new Admission.Full("the mempool is full; send the same transaction again shortly");

    private record Submission(Supplier<byte[]> transaction, long cost, CompletableFuture<Admission> answer) {}

    private final MempoolSetup setup;
    private final MempoolObserver observer;
    private final StatusBook statuses;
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
    private volatile long slotInProgress;
    private volatile boolean closed;
    private long peersNanos;
    private long clientsNanos;

    public MempoolService(MempoolSetup setup) {
        this.setup = setup;
        BlockExecutor executor = setup.executor();
        statuses = new StatusBook(executor);
        slotInProgress = executor.appliedSlot() + 1;
        int validators = setup.parameters().validators().size();
        observer = setup.observer();
        openBlocks = new OpenBlocks(executor.checker(), executor.appliedSlot());
        proposer = new Proposer(setup.parameters(), openBlocks, this::onSlotMoved);
        mempool = new Mempool(executor, validators, setup.limits(), statuses, observer, this::onAdded);
        forwarder = new Forwarder(setup.parameters(), setup.self(), setup.peers(), observer);
        inbox = new PeerInbox(validators);
        lane = new Lane(this::step, setup.onFailure());
        forwardAlarm = new Alarm(lane, FORWARD_DELAY);
        sweepAlarm = new Alarm(lane, SWEEP_PERIOD);
    }

    public BlockSource blockSource() {
        return proposer;
    }

    /** Returns null for a transaction that neither the chain nor this node's clients have shown it. */
    public @Nullable TransactionStatus statusOf(Hash id) {
        return statuses.statusOf(id);
    }

    /** Returns how many accepted transactions have no outcome yet. */
    public int pending() {
        return statuses.pending();
    }

    /** Returns the faucet, if genesis funds one. The first call in a JVM derives its key, which takes a while. */
    public Optional<Faucet> faucet() {
        return setup.executor().application() instanceof Accounts && Faucet.isFundedBy(setup.settings())
                ? Optional.of(new Faucet(this, setup.network()))
                : Optional.empty();
    }

    /** Offers a client's transaction. Calls from one thread are admitted in their order. */
    public CompletableFuture<Admission> submit(byte[] transaction) {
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

    @Override
    public void onHeld(Block block) {
        openBlocks.offer(block);
        lane.wake();
    }

    @Override
    public void onReached(long slot) {
        if (slot > slotInProgress) {
            slotInProgress = slot;
            onSlotMoved();
        }
    }

    private void onSlotMoved() {
        slotMoved.set(true);
        lane.wake();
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
            if (forwarder.forward(mempool.ownEntries(), slotInProgress)) {
                forwardAlarm.set();
            }
        } else if (sweepAlarm.hasRung()) {
            mempool.sweep(slotInProgress, now);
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
            mempool.addForwarded(received.peer(), transaction, slotInProgress, now);
        }
    }

    private void onAdded(Entry entry) {
        proposer.offer(entry, mempool.queueOf(entry.origin));
        sweepAlarm.set();
    }

    private void onChecked(Contents block) {
        mempool.onSeen(block);
        proposer.replan(mempool, slotInProgress);
    }

    private void onChainMoved() {
        proposer.replan(mempool, slotInProgress);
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

    /** Returns once the mempool no longer uses the stores. */
    @Override
    public void close() {
        closed = true;
        lane.close(() -> mempool.abandon(STOPPING));
        turnAwayQueued();
    }
}
