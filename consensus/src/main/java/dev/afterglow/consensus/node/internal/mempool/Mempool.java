package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The transactions that wait for execution: this node's own, which it answers for, and those that peers forwarded to it
 * as a coming leader. Only the lane uses it, except for {@link #hasRoomFor}.
 *
 * <p>Invariant: an own transaction leaves only through {@link #settle}, which records what became of it.
 */
final class Mempool {
    private static final long BYTES_PER_PEER = 16 << 20;
    private static final long BYTES_OF_ALL_PEERS = 48 << 20;

    /** By then the window that it was sent for is over, and its owner has sent it to a later leader. */
    private static final int FORWARDED_SLOTS = 4 * Window.SLOTS;

    private static final long READMIT_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final ExecutedState state;
    private final MempoolLimits limits;
    private final StatusBook statuses;
    private final MempoolObserver observer;
    private final Consumer<Entry> onAdded;
    private final PeerBudget peerBudget;
    private final Map<Hash, Entry> entries = new LinkedHashMap<>();
    private final Set<Entry> own = new LinkedHashSet<>();
    private final Map<String, SenderQueue> senders = new HashMap<>();
    private final AtomicInteger waiting = new AtomicInteger();
    private final AtomicLong ownBytes = new AtomicLong();
    private int early;
    private long arrivals;

    Mempool(
            ExecutedState state,
            int validators,
            MempoolLimits limits,
            StatusBook statuses,
            MempoolObserver observer,
            Consumer<Entry> onAdded) {
        this.state = state;
        this.limits = limits;
        this.statuses = statuses;
        this.observer = observer;
        this.onAdded = onAdded;
        this.peerBudget = new PeerBudget(validators, BYTES_PER_PEER, BYTES_OF_ALL_PEERS);
    }

    /** From any thread. */
    void shareAmong(int validators) {
        peerBudget.shareAmong(validators);
    }

    /** Tells any thread whether so many more own transactions, of this cost in all, would fit. */
    boolean hasRoomFor(int transactions, long cost) {
        return waiting.get() + transactions <= limits.waiting() && ownBytes.get() + cost <= limits.bytes();
    }

    /** Returns the entries in order of arrival. */
    Collection<Entry> entries() {
        return entries.values();
    }

    /** Returns the entries that this node answers for, in the order that it took them on. */
    Collection<Entry> ownEntries() {
        return own;
    }

    @Nullable
    SenderQueue queueOf(Origin origin) {
        return senders.get(origin.sender());
    }

    /** Returns the sequence number that follows the sender's executed and held transactions. */
    long nextFreeSequence(String sender) {
        SenderQueue queue = senders.get(sender);
        long expected = state.turnOf(sender).next().orElse(0);
        return queue == null ? expected : Math.max(expected, queue.firstMissing());
    }

    Admission addOwn(byte[] transaction, long now) {
        Verdict verdict = state.admit(Block.idOf(transaction), transaction);
        String refusal = verdict.refusal();
        if (refusal != null) {
            return new Admission.Refused(refusal);
        }
        Entry entry = entries.get(verdict.id());
        if (entry == null) {
            long sequence = verdict.origin().sequence();
            SenderQueue queue = queueFor(verdict.origin(), now);
            if (queue != null && queue.get(sequence) != null) {
                return new Admission.Refused(
                        "conflict: another transaction of this sender with number " + sequence + " is pending");
            }
            if (queue != null && queue.lacksPredecessorOf(sequence)) {
                if (early >= limits.early()) {
                    return new Admission.Full(
                            "the mempool is full of transactions that came before their turn; send this sender's number "
                                    + queue.firstMissing() + " first");
                }
                early++;
            }
            entry = insert(new Entry(verdict, transaction, Entry.OWN, arrivals++), queue);
            answerFor(entry, now);
        } else if (!entry.isOwn()) {
            peerBudget.release(entry.peer, Entry.costOf(entry.bytes));
            entry.peer = Entry.OWN;
            answerFor(entry, now);
        }
        return new Admission.Accepted(entry.id, entry.outcome);
    }

    /** Takes what fits and passes. The peer needs no answer, as it goes on forwarding until the chain gives one. */
    void addForwarded(int peer, byte[] transaction, long slot, long now) {
        Hash id = Block.idOf(transaction);
        Entry entry = entries.get(id);
        if (entry == null) {
            if (!peerBudget.hasRoom(peer, Entry.costOf(transaction))) {
                return;
            }
            Verdict verdict = state.admit(id, transaction);
            SenderQueue queue = queueFor(verdict.origin(), now);
            if (!verdict.passed()
                    || (queue != null && queue.get(verdict.origin().sequence()) != null)) {
                return;
            }
            peerBudget.charge(peer, Entry.costOf(transaction));
            entry = insert(new Entry(verdict, transaction, peer, arrivals++), queue);
        }
        entry.receivedSlot = slot;
    }

    /** Takes the unexecuted chain that consensus favours. What has left it goes to the leaders again. */
    void onFollowed(List<Contents> chain) {
        for (Entry entry : own) {
            boolean inBlock = Contents.anyHolds(chain, entry.id);
            if (entry.inBlock && !inBlock) {
                resubmit(entry);
            }
            entry.inBlock = inBlock;
        }
        recount();
    }

    void onApplied(AppliedBlock applied, long now) {
        if (entries.isEmpty()) {
            return;
        }
        Set<String> touched = new LinkedHashSet<>();
        for (AppliedBlock.Outcome outcome : applied.outcomes()) {
            Entry entry = entries.get(outcome.id());
            Receipt receipt = outcome.receipt();
            Origin origin = entry != null
                    ? entry.origin
                    : state.check(applied.block(), receipt.index()).origin();
            SenderQueue queue = queueOf(origin);
            // A faulty leader can put a transaction before its turn, which is no fault of the sender's.
            boolean beforeItsTurn =
                    !receipt.spent() && queue != null && queue.mayHaveBeenEarly(origin.sequence(), receipt.slot());
            if (queue != null) {
                touched.add(origin.sender());
                queue.advanceTo(receipt.spent() ? origin.sequence() + 1 : 0, now);
            }
            if (entry != null && !beforeItsTurn) {
                settle(entry, KnownTransaction.of(entry.id, receipt), now);
            } else if (entry != null && entry.isOwn()) {
                resubmit(entry);
            }
        }
        touched.forEach(sender -> dropOvertaken(sender, now));
        recount();
    }

    /** Gives up on what can no longer succeed, and forgets what peers have since sent elsewhere. */
    void sweep(long slot, long now) {
        for (Entry entry : List.copyOf(entries.values())) {
            if (entry.awaitsBlock()) {
                String reason = reasonToDrop(entry, now);
                if (reason != null) {
                    settle(entry, KnownTransaction.dropped(entry.id, reason), now);
                }
            } else if (!entry.isOwn() && slot > entry.receivedSlot + FORWARDED_SLOTS) {
                remove(entry);
            }
        }
        recount();
    }

    /** Tells those who wait that this node will do no more. */
    void abandon(String reason) {
        entries.values().forEach(entry -> entry.outcome.complete(KnownTransaction.dropped(entry.id, reason)));
    }

    private @Nullable String reasonToDrop(Entry entry, long now) {
        SenderQueue queue = queueOf(entry.origin);
        if (queue != null
                && queue.lacksPredecessorOf(entry.origin.sequence())
                && Math.min(now - entry.acceptedAt, now - queue.movedAt())
                        > limits.patience().toNanos()) {
            return "out of order: the sender's transaction with number " + queue.firstMissing()
                    + " did not come, or failed";
        }
        if (now - entry.admittedAt < READMIT_NANOS) {
            return null;
        }
        // Leaders may have been refusing it all this time, and they do not say so.
        entry.admittedAt = now;
        return state.admit(entry.id, entry.bytes).refusal();
    }

    private void dropOvertaken(String sender, long now) {
        SenderQueue queue = senders.get(sender);
        if (queue != null) {
            queue.read(state.turnOf(sender), now);
            for (Entry entry : queue.overtaken()) {
                String reason = "replaced: another transaction of this sender used number " + entry.origin.sequence();
                settle(entry, KnownTransaction.dropped(entry.id, reason), now);
            }
        }
    }

    private void resubmit(Entry entry) {
        entry.inBlock = false;
        entry.forwardedWindow = Entry.NONE;
        observer.count(Flow.RESUBMITTED, 1);
    }

    private void settle(Entry entry, KnownTransaction found, long now) {
        remove(entry);
        if (!entry.isOwn()) {
            return;
        }
        // Execution runs ahead of the lane, so the transaction may have been spent in a block not heard of here yet.
        Receipt stored = found.stage() == KnownTransaction.Stage.FINALIZED ? null : state.receipt(entry.id);
        KnownTransaction status = stored != null && stored.spent() ? KnownTransaction.of(entry.id, stored) : found;
        if (status.stage() == KnownTransaction.Stage.DROPPED) {
            observer.count(Flow.DROPPED, 1);
        } else {
            observer.settled(now - entry.acceptedAt);
        }
        statuses.close(status);
        entry.outcome.complete(status);
    }

    private @Nullable SenderQueue queueFor(Origin origin, long now) {
        SenderQueue queue = queueOf(origin);
        return queue != null || !origin.isOrdered() ? queue : new SenderQueue(state.turnOf(origin.sender()), now);
    }

    private Entry insert(Entry entry, @Nullable SenderQueue queue) {
        entries.put(entry.id, entry);
        if (queue != null) {
            senders.put(entry.origin.sender(), queue);
            queue.add(entry);
        }
        onAdded.accept(entry);
        return entry;
    }

    private void answerFor(Entry entry, long now) {
        entry.acceptedAt = now;
        entry.admittedAt = now;
        own.add(entry);
        waiting.incrementAndGet();
        ownBytes.addAndGet(Entry.costOf(entry.bytes));
        statuses.open(entry.id);
    }

    private void remove(Entry entry) {
        entries.remove(entry.id);
        if (entry.isOwn()) {
            own.remove(entry);
            ownBytes.addAndGet(-Entry.costOf(entry.bytes));
        } else {
            peerBudget.release(entry.peer, Entry.costOf(entry.bytes));
        }
        SenderQueue queue = queueOf(entry.origin);
        if (queue != null) {
            queue.remove(entry);
            if (queue.isEmpty()) {
                senders.remove(entry.origin.sender());
            }
        }
    }

    private void recount() {
        int unplaced = 0;
        early = 0;
        for (Entry entry : own) {
            if (entry.awaitsBlock()) {
                unplaced++;
                SenderQueue queue = queueOf(entry.origin);
                early += queue != null && queue.lacksPredecessorOf(entry.origin.sequence()) ? 1 : 0;
            }
        }
        waiting.set(unplaced);
    }
}
