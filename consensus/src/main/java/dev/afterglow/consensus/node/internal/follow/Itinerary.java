package dev.afterglow.consensus.node.internal.follow;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Decides whether this node follows, and which addresses it dials for that. It has no thread, clock or socket.
 *
 * <p>A node follows while it does not vote. One that votes also follows once its chain has stood still for a while, since
 * the set that it knows may be long gone, and stops when its own core commits again.
 */
final class Itinerary {
    static final long STALLED = TimeUnit.SECONDS.toNanos(10);
    /** A node without a vote goes back to its usual sources once the chain has moved for this long. */
    static final long RECOVERED = 6 * STALLED;

    static final int MOST_TOLD = 8;
    /** Few, since nobody asked for these seats to be taken. */
    static final int MOST_MEMBERS = 3;

    private final List<InetSocketAddress> told;

    /** Where in a long list of addresses this node begins. It moves on while the chain stands still. */
    private int offset;

    private long tip;
    private long movedAt;
    private long turnedAt;
    private boolean stalled;
    private boolean voting = true;

    Itinerary(List<InetSocketAddress> told, int offset, long tip, long now) {
        this.told = List.copyOf(told);
        this.offset = offset;
        this.tip = tip;
        movedAt = now;
        turnedAt = now;
    }

    /** The follower has moved the tip. */
    void onFollowed(long slot, long now) {
        tip = slot;
        movedAt = now;
    }

    void onTime(boolean votes, long tipSlot, long now) {
        voting = votes;
        if (tipSlot != tip) {
            onFollowed(tipSlot, now);
            // Without a vote of its own the node has got there by a snapshot, from sources that it still needs.
            stalled &= !votes;
        } else if (now - movedAt >= STALLED && now - turnedAt >= STALLED) {
            offset += (stalled || !votes) ? MOST_MEMBERS : 0;
            turnedAt = now;
            stalled = true;
        }
        if (!votes && now - turnedAt >= RECOVERED) {
            stalled = false;
        }
    }

    /** The sources that are dialled are in use for something else than blocks, and should stay. */
    void onBusy(long now) {
        turnedAt = now;
    }

    /** Tells whether the chain has stood still, so that more than the usual sources are worth asking. */
    boolean isStalled() {
        return stalled;
    }

    boolean follows() {
        return !voting || stalled;
    }

    /** Returns the addresses to keep a link to. Those of the members serve if the node was told of none. */
    List<InetSocketAddress> addresses(boolean hasPeer, Supplier<List<InetSocketAddress>> members) {
        if (!follows()) {
            return List.of();
        }
        if (!told.isEmpty()) {
            return some(told, MOST_TOLD);
        }
        return (hasPeer && !stalled) ? List.of() : some(members.get(), MOST_MEMBERS);
    }

    private List<InetSocketAddress> some(List<InetSocketAddress> all, int most) {
        return IntStream.range(0, Math.min(most, all.size()))
                .mapToObj(i -> all.get(Math.floorMod(offset + i, all.size())))
                .toList();
    }
}
