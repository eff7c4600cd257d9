package dev.afterglow.testnet.internal.measure;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The gaps between moments that are reported in any order. Only the longest are kept, so memory is bounded. */
final class Gaps {
    private static final int KEPT = 1_000;

    record Gap(long from, long to) {
        long nanos() {
            return to - from;
        }
    }

    private final NavigableMap<Long, Gap> byStart = new TreeMap<>();
    private long latest;

    /** Moments before the first are left out. */
    Gaps(long first) {
        latest = first;
    }

    void add(long moment) {
        if (moment > latest) {
            keep(latest, moment);
            latest = moment;
            return;
        }
        Map.Entry<Long, Gap> before = byStart.lowerEntry(moment);
        if (before != null && moment < before.getValue().to()) {
            Gap split = before.getValue();
            keep(split.from(), moment);
            keep(moment, split.to());
        }
    }

    /** Returns the gaps that begin before this moment, in order. */
    List<Gap> before(long moment) {
        return List.copyOf(byStart.headMap(moment).values());
    }

    private void keep(long from, long to) {
        byStart.put(from, new Gap(from, to));
        if (byStart.size() < 2 * KEPT) return;
        byStart.values().stream()
                .sorted(Comparator.comparingLong(Gap::nanos))
                .limit(KEPT)
                .toList()
                .forEach(gap -> byStart.remove(gap.from()));
    }
}
