package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.ledger.Origin;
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

    private final List<Contents> ancestors;
    private final Set<Hash> planned = new HashSet<>();

    /** For each sender, the sequence number that follows those in the ancestors and the plan. */
    private final Map<String, Long> cursors = new HashMap<>();

    private final Queue<byte[]> ready = new ConcurrentLinkedQueue<>();
    private final AtomicLong readyBytes = new AtomicLong();

    /** The senders that have transactions in the ancestors. */
    private final Set<String> underWay = new HashSet<>();

    /** Whether the plan holds a transaction that would be out of order on another parent. */
    private volatile boolean needsParent;

    Plan(List<Contents> ancestors) {
        this.ancestors = ancestors;
        ancestors.forEach(block -> block.origins().forEach(origin -> underWay.add(origin.sender())));
    }

    /** Considers an entry, and those of its sender that waited for it. Entries are offered in order of arrival. */
    void offer(Entry entry, @Nullable SenderQueue queue) {
        if (queue == null) {
            append(entry);
            return;
        }
        String sender = entry.origin.sender();
        long cursor = Math.max(cursors.getOrDefault(sender, 0L), queue.next());
        long sequence = entry.origin.sequence();
        if (queue.isGapless()) {
            cursor = appendUnbroken(sender, queue, cursor, entry.arrival);
        } else {
            queue.between(Math.min(cursor, sequence), sequence).forEach(this::append);
            cursor = Math.max(cursor, sequence);
        }
        cursors.put(sender, cursor);
    }

    private long appendUnbroken(String sender, SenderQueue queue, long first, long arrivedBy) {
        for (long sequence = first; ; sequence++) {
            Origin origin = new Origin(sender, sequence);
            if (ancestors.stream().noneMatch(block -> block.origins().contains(origin))) {
                Entry next = queue.get(sequence);
                if (next == null || next.arrival > arrivedBy) {
                    return sequence;
                }
                append(next);
            }
        }
    }

    private void append(Entry entry) {
        if (ancestors.stream().noneMatch(block -> block.ids().contains(entry.id)) && planned.add(entry.id)) {
            if (entry.origin.isOrdered() && underWay.contains(entry.origin.sender())) {
                needsParent = true;
            }
            ready.add(entry.bytes);
            readyBytes.addAndGet(room(entry.bytes));
        }
    }

    long waitingBytes(boolean parentConfirmed) {
        return needsParent && !parentConfirmed ? 0 : Math.max(0, readyBytes.get());
    }

    List<byte[]> take(int maxBytes, boolean parentConfirmed) {
        List<byte[]> taken = new ArrayList<>();
        int bytes = 0;
        for (byte[] next = ready.peek(); next != null && bytes + room(next) <= maxBytes; next = ready.peek()) {
            if (needsParent && !parentConfirmed) {
                break;
            }
            taken.add(ready.remove());
            bytes += room(next);
        }
        readyBytes.addAndGet(-bytes);
        return taken;
    }

    private static int room(byte[] transaction) {
        return transaction.length + BlockSource.OVERHEAD_BYTES;
    }
}
