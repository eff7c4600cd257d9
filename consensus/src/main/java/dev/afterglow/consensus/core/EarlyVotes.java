package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.message.Signed;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Shares out the room for votes and approvals that come long before their slots are due. A correct peer sends those
 * only while this node lags, and sends them again when it hears of our root, so refusing one loses nothing.
 */
final class EarlyVotes {
    private final Context context;

    /** By slot, then by signer: the bytes to give back once the slot is due. */
    private final NavigableMap<Long, Map<Integer, Long>> charges = new TreeMap<>();

    private final Map<Integer, Long> spent = new HashMap<>();

    EarlyVotes(Context context) {
        this.context = context;
    }

    boolean hasRoomFor(Signed message) {
        if (!context.isEarly(message.slot())) {
            return true;
        }
        while (!charges.isEmpty() && !context.isEarly(charges.firstKey())) {
            charges.pollFirstEntry().getValue().forEach((signer, bytes) -> spent.merge(signer, -bytes, Long::sum));
        }
        return spent.getOrDefault(message.signer(), 0L)
                < context.bounds.shareOf(Bounds.EARLY_VOTE_BYTES, message.signer());
    }

    void onKept(Signed message) {
        if (context.isEarly(message.slot())) {
            long bytes = Footprint.of(message, context.validators.size());
            charges.computeIfAbsent(message.slot(), slot -> new HashMap<>()).merge(message.signer(), bytes, Long::sum);
            spent.merge(message.signer(), bytes, Long::sum);
        }
    }
}
