package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import java.util.HashMap;
import java.util.Map;

/** Limits how many of one peer's requests for blocks and keys are served, and the bytes of keys for all together. */
final class RequestBudget {
    private static final int REQUESTS_PER_DELTA = 128;
    private static final long BYTES_PER_DELTA = 8 << 20;

    private static final class Spent {
        int requests;
        long bytes;
    }

    private final Scope scope;
    private final Map<Integer, Spent> spent = new HashMap<>();
    private long renewal = Long.MIN_VALUE;

    RequestBudget(Scope scope) {
        this.scope = scope;
    }

    /** A peer's last reply may pass its share, so even the smallest validator gets one in each period. */
    boolean allows(int peer, int replyBytes) {
        if (scope.now() >= renewal) {
            renewal = scope.afterDeltas(1);
            spent.clear();
        }
        Spent used = spent.computeIfAbsent(peer, absent -> new Spent());
        if (++used.requests > REQUESTS_PER_DELTA
                || (replyBytes > 0 && used.bytes > scope.bounds.shareOf(BYTES_PER_DELTA, peer))) {
            scope.drop(peer, Drop.TOO_MANY_REQUESTS);
            return false;
        }
        used.bytes += replyBytes;
        return true;
    }
}
