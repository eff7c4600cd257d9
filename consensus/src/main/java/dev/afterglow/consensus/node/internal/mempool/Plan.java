package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The transactions for this node's blocks in one window, in order. The lane appends and the consensus thread takes, so
 * that choosing costs the latter nothing.
 */
final class Plan {
    /** Where an ancestor holds one of a sender's transactions. */
    private record Place(long slot, long sequence) {}

    private final List<Contents> ancestors;

    /** For each sender, its transactions in the ancestors, in the order in which they will be executed. */
    private final Map<String, List<Place>> underWay = new HashMap<>();

    private final Set<Hash> planned = new HashSet<>();

    /** For each sender, the sequence number that follows those in the ancestors and the plan. */
    private final Map<String, Long> cursors = new HashMap<>();

    private final Queue<byte[]> ready = new ConcurrentLinkedQueue<>();
    private final AtomicLong readyBytes = new AtomicLong();

    /** Whether the plan holds a transaction that could be out of order on another parent. */
    private volatile boolean needsParent;

    /** Takes the unexecuted ancestors, checked and the oldest first. */
    Plan(List<Contents> ancestors) {
        this.ancestors = ancestors;
        for (Contents ancestor : ancestors) {
            ancestor.forEachOrigin(origin -> underWay.computeIfAbsent(origin.sender(), absent -> new ArrayList<>())
                    .add(new Place(ancestor.block.slot(), origin.sequence())));
        }
    }

    /** Considers an entry, and those of its sender that waited for it. Entries are offered in order of arrival. */
    void offer(Entry entry, @Nullable SenderQueue queue) {
        if (queue == null) {
            appendUnlessHeld(entry);
            return;
        }
        String sender = entry.origin.sender();
        long cursor = Math.max(cursors.computeIfAbsent(sender, absent -> afterAncestors(sender, queue)), queue.next());
        if (queue.isGapless()) {
            for (Entry next = queue.get(cursor);
                    next != null && next.arrival <= entry.arrival;
                    next = queue.get(++cursor)) {
                append(next);
            }
        } else {
            long sequence = entry.origin.sequence();
            queue.between(Math.min(cursor, sequence), sequence).forEach(this::appendUnlessHeld);
            cursor = Math.max(cursor, sequence);
        }
        cursors.put(sender, cursor);
    }

    /** What an ancestor holds before its turn will fail there, and must go into a block again. */
    private long afterAncestors(String sender, SenderQueue queue) {
        long next = queue.next();
        for (Place place : underWay.getOrDefault(sender, List.of())) {
            if (queue.isGapless() && place.slot > queue.knownAsOf() && place.sequence == next) {
                next++;
            }
        }
        return next;
    }

    private void appendUnlessHeld(Entry entry) {
        if (!Contents.anyHolds(ancestors, entry.id)) {
            append(entry);
        }
    }

    private void append(Entry entry) {
        if (!planned.add(entry.id)) {
            return;
        }
        if (entry.origin.isOrdered() && underWay.containsKey(entry.origin.sender())) {
            needsParent = true;
        }
        ready.add(entry.bytes);
        readyBytes.addAndGet(room(entry.bytes));
    }

    long waitingBytes(boolean parentConfirmed) {
        return mayGive(parentConfirmed) ? Math.max(0, readyBytes.get()) : 0;
    }

    List<byte[]> take(int maxBytes, boolean parentConfirmed) {
        List<byte[]> taken = new ArrayList<>();
        int bytes = 0;
        for (byte[] next = ready.peek();
                next != null && bytes + room(next) <= maxBytes && mayGive(parentConfirmed);
                next = ready.peek()) {
            taken.add(ready.remove());
            bytes += room(next);
        }
        readyBytes.addAndGet(-bytes);
        return taken;
    }

    private boolean mayGive(boolean parentConfirmed) {
        return parentConfirmed || !needsParent;
    }

    private static int room(byte[] transaction) {
        return Math.max(BlockSource.LEAST_ROOM_BYTES, transaction.length + BlockSource.OVERHEAD_BYTES);
    }
}
