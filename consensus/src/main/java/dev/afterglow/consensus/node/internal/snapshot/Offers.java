package dev.afterglow.consensus.node.internal.snapshot;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/** What the linked nodes last said that they hold. None of it is proven, and no link that is shunned has a say. */
final class Offers {
    private static final long SHUN_NANOS = TimeUnit.SECONDS.toNanos(60);

    private final Set<Integer> links = new TreeSet<>();
    private final Map<Integer, SnapshotMessage.Offer> latest = new TreeMap<>();
    private final Map<Integer, Long> shunnedUntil = new HashMap<>();

    void onLinkUp(int link) {
        links.add(link);
    }

    /** A link stays shunned, or a liar would only have to connect again. */
    void onLinkDown(int link) {
        links.remove(link);
        latest.remove(link);
    }

    Set<Integer> links() {
        return Collections.unmodifiableSet(links);
    }

    /** Returns whether the offer counts. */
    boolean put(int link, SnapshotMessage.Offer offer, long now) {
        shunnedUntil.values().removeIf(until -> now - until >= 0);
        if (!links.contains(link) || shunnedUntil.containsKey(link)) {
            return false;
        }
        latest.put(link, offer);
        return true;
    }

    void forget(int link) {
        latest.remove(link);
    }

    void shun(int link, long now) {
        forget(link);
        shunnedUntil.put(link, now + SHUN_NANOS);
    }

    int count() {
        return latest.size();
    }

    /** Counts the links that no longer hold the blocks after this slot. */
    long prunedPast(long slot) {
        return latest.values().stream()
                .filter(offer -> offer.firstSlot() > slot + 1)
                .count();
    }

    /** Tells whether some link claims to hold the blocks that follow this slot. */
    boolean anyGoesOnFrom(long slot) {
        return latest.values().stream().anyMatch(offer -> offer.firstSlot() <= slot + 1 && offer.tip() > slot);
    }

    /** Returns the snapshot within these slots that the most links offer, and of those the latest; or 0. */
    long best(long leastSlot, long mostSlot) {
        return latest.values().stream()
                .flatMap(offer -> offer.snapshots().stream())
                .filter(slot -> slot >= leastSlot && slot <= mostSlot)
                .distinct()
                .max(Comparator.<Long>comparingInt(slot -> offering(slot).size())
                        .thenComparingLong(slot -> slot))
                .orElse(0L);
    }

    List<Integer> offering(long slot) {
        return latest.entrySet().stream()
                .filter(entry -> entry.getValue().snapshots().contains(slot))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Tells whether a node at this tip has reached some link that offers this snapshot, or there is no such link. */
    boolean isReached(long snapshot, long tip, long slack) {
        return latest.values().stream()
                        .filter(offer -> offer.snapshots().contains(snapshot))
                        .mapToLong(SnapshotMessage.Offer::tip)
                        .min()
                        .orElse(0)
                <= tip + slack;
    }
}
