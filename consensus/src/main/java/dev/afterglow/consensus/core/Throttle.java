package dev.afterglow.consensus.core;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;

/** Does something for a peer at most once in a period. A request within the period is put off, never lost. */
final class Throttle {
    private static final double PERIOD_DELTAS = 2;

    private final Scope scope;
    private final IntConsumer action;
    private final BitSet served = new BitSet();
    private final BitSet putOff = new BitSet();
    private long periodEnd = Scope.NEVER;

    Throttle(Scope scope, IntConsumer action) {
        this.scope = scope;
        this.action = action;
    }

    void request(int peer) {
        if (served.get(peer)) {
            putOff.set(peer);
            return;
        }
        served.set(peer);
        if (periodEnd == Scope.NEVER) {
            periodEnd = scope.wakeAt(scope.afterDeltas(PERIOD_DELTAS));
        }
        action.accept(peer);
    }

    void tick() {
        if (scope.isDue(periodEnd)) {
            int[] due = putOff.stream().toArray();
            periodEnd = Scope.NEVER;
            served.clear();
            putOff.clear();
            Arrays.stream(due).forEach(this::request);
        }
    }
}
