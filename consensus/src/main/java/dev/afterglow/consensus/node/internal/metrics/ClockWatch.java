package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Compares this node's clock with the times in other leaders' blocks. Faulty leaders can write any time, so it believes
 * only what more than 40% of stake says. Thread-safe.
 */
final class ClockWatch {
    private static final double BELIEVED_SHARE = 0.4;

    /**
     * Each leader's clock less the monotonic one, in milliseconds. Kept so, the answer follows this node's wall clock at
     * once when that is set.
     */
    private final Map<Integer, Long> leads = new HashMap<>();

    private @Nullable Roster roster;
    private int lastLeader = -1;
    private long lastTime;
    private long lastArrival;

    /** Takes another validator's block, with the time in it and the monotonic time of its arrival, both in milliseconds. */
    synchronized void onBlock(Roster set, int leader, long time, long arrival) {
        if (roster == null || !roster.equals(set)) {
            roster = set;
            leads.clear();
            lastLeader = -1;
        }
        // An old block that was fetched late says nothing of clocks. Only fresh ones come at the pace of their making.
        long pace = time - lastTime;
        if (leader == lastLeader && pace > 0 && Math.abs(arrival - lastArrival - pace) <= pace / 2) {
            leads.put(leader, time - arrival);
        }
        lastLeader = leader;
        lastTime = time;
        lastArrival = arrival;
    }

    /** Returns the most milliseconds by which enough stake finds this node's clock ahead, or behind if negative; else 0. */
    synchronized long offsetMillis(long wallMillis, long monotonicMillis) {
        if (roster == null) return 0;
        long own = wallMillis - monotonicMillis;
        long ahead = own - believed(roster.stakes(), Comparator.naturalOrder()).orElse(own);
        long behind = believed(roster.stakes(), Comparator.reverseOrder()).orElse(own) - own;
        return ahead > behind ? Math.max(0, ahead) : -Math.max(0, behind);
    }

    /** Walks the clocks in this order, and returns the one at which enough stake has been passed. */
    private OptionalLong believed(ValidatorSet stakes, Comparator<Long> order) {
        long passed = 0;
        for (Map.Entry<Integer, Long> lead : leads.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(order))
                .toList()) {
            passed += stakes.stakeOf(lead.getKey());
            if ((double) passed / (double) stakes.totalStake() > BELIEVED_SHARE)
                return OptionalLong.of(lead.getValue());
        }
        return OptionalLong.empty();
    }
}
