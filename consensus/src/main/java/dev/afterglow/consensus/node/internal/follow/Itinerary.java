package dev.afterglow.consensus.node.internal.follow;

import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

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

    /** Stays below {@link #RECOVERED}, or a long turn would pass for a recovery. */
    static final long LONGEST_TURN = 4 * STALLED;

    static final int MOST_TOLD = 8;
    /** Few, since nobody asked for these seats to be taken. */
    static final int MOST_MEMBERS = 3;

    private final List<InetSocketAddress> told;

    /** Where in a long list of addresses this node begins. It moves on while the chain stands still. */
    private int offset;

    /** The addresses of this turn. They stay when others join or leave the list, so that no dial is cut short. */
    private final Set<InetSocketAddress> chosen = new LinkedHashSet<>();

    /** Doubles once all addresses have had a turn in vain, since linking up may be what takes too long. */
    private long turnLength = STALLED;

    private int candidates;
    private int triedInVain;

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
        turnLength = STALLED;
        triedInVain = 0;
    }

    void onTime(boolean votes, long tipSlot, long now) {
        voting = votes;
        if (tipSlot != tip) {
            onFollowed(tipSlot, now);
            // Without a vote of its own the node has got there by a snapshot, from sources that it still needs.
            stalled &= !votes;
        } else if (now - movedAt >= STALLED && now - turnedAt >= turnLength) {
            if (follows()) {
                turn();
            }
            turnedAt = now;
            stalled = true;
        }
        if (!votes && now - turnedAt >= RECOVERED) {
            stalled = false;
        }
    }

    private void turn() {
        offset += MOST_MEMBERS;
        triedInVain += Math.min(chosen.size(), MOST_MEMBERS);
        if (!chosen.isEmpty() && triedInVain >= candidates) {
            triedInVain = 0;
            turnLength = Math.min(2 * turnLength, LONGEST_TURN);
        }
        chosen.clear();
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
        if (!follows() || (told.isEmpty() && hasPeer && !stalled)) {
            chosen.clear();
            return List.of();
        }
        return told.isEmpty() ? some(members.get(), MOST_MEMBERS) : some(told, MOST_TOLD);
    }

    private List<InetSocketAddress> some(List<InetSocketAddress> all, int most) {
        candidates = all.size();
        chosen.retainAll(all);
        for (int i = 0; i < all.size() && chosen.size() < most; i++) {
            chosen.add(all.get(Math.floorMod(offset + i, all.size())));
        }
        return List.copyOf(chosen);
    }
}
