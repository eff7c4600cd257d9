package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The status of transactions, for any thread to read: from receipts, and from what this node accepted. */
final class StatusBook {
    private static final int MAX_DROPPED = 1 << 16;

    private final ExecutedState state;
    private final Set<Hash> pending = new HashSet<>();
    private final Map<Hash, String> dropped = new LinkedHashMap<>();

    StatusBook(ExecutedState state) {
        this.state = state;
    }

    synchronized void open(Hash id) {
        dropped.remove(id);
        pending.add(id);
    }

    synchronized void close(KnownTransaction status) {
        pending.remove(status.id());
        if (status.stage() == KnownTransaction.Stage.DROPPED) {
            dropped.put(status.id(), status.error());
            if (dropped.size() > MAX_DROPPED) {
                dropped.remove(dropped.keySet().iterator().next());
            }
        }
    }

    synchronized int pending() {
        return pending.size();
    }

    @Nullable
    KnownTransaction statusOf(Hash id) {
        // In this order: a transaction stops being pending only after its receipt is stored.
        KnownTransaction local = localStatusOf(id);
        Receipt receipt = state.receipt(id);
        return receipt != null && (receipt.spent() || local == null) ? KnownTransaction.of(id, receipt) : local;
    }

    private synchronized @Nullable KnownTransaction localStatusOf(Hash id) {
        if (pending.contains(id)) {
            return KnownTransaction.pending(id);
        }
        String reason = dropped.get(id);
        return reason == null ? null : KnownTransaction.dropped(id, reason);
    }
}
