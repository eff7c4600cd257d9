package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The one-time keys that correct hosts have used, in any run and under any journal. */
final class SpentKeys {
    private record Key(int host, Hash domain, long slot, Kind kind, int index) {}

    private record Use(long epoch, Statement statement) {}

    private final World world;
    private final Map<Key, Use> uses = new HashMap<>();

    /** By host, then by epoch: the highest slot that it has signed in. */
    private final List<NavigableMap<Long, Long>> highest = new ArrayList<>();

    /** By host: what {@code recover} wrote, or null. */
    private final @Nullable Floor[] recoveries;

    SpentKeys(World world) {
        this.world = world;
        this.recoveries = new Floor[world.plan.size()];
        for (int host = 0; host < recoveries.length; host++) {
            highest.add(new TreeMap<>());
        }
    }

    void onSign(Host host, Term term, Statement statement) {
        Key key = new Key(host.number, term.keyDomain, statement.slot(), statement.kind(), statement.index());
        Use earlier = uses.putIfAbsent(key, new Use(term.epoch, statement));
        if (earlier != null && !earlier.statement.equals(statement)) {
            world.log.violated(
                    Property.ONE_TIME_KEYS,
                    host + " signed " + earlier.statement + " in epoch " + earlier.epoch + " and " + statement
                            + " in epoch " + term.epoch + " with one key");
        }
        NavigableMap<Long, Long> own = highest.get(host.number);
        Map.Entry<Long, Long> before = own.lowerEntry(term.epoch);
        if (before != null && before.getValue() >= statement.slot()) {
            world.log.count(Boundary.SLOT_SIGNED_IN_TWO_RUNS);
        }
        Floor recovery = recoveries[host.number];
        if (recovery != null && (term.epoch < recovery.epoch() || statement.slot() < recovery.slot())) {
            world.log.violated(
                    Property.ONE_TIME_KEYS,
                    host + " signed " + statement + " in epoch " + term.epoch + ", below its recovered " + recovery);
        }
        own.merge(term.epoch, statement.slot(), Math::max);
    }

    /**
     * Replaces a stopped host's journal as {@code recover} does. The real margin is longer than a trial, so this takes
     * the least that is safe, and up to two windows more.
     */
    void recover(Host host) {
        long epoch = world.history.sets().epoch();
        long slot = highest.get(host.number).tailMap(epoch).values().stream().reduce(0L, Math::max);
        Floor floor = new Floor(epoch, Window.lastSlot(slot) + 1 + (long) Window.SLOTS * world.random.nextInt(3));
        world.log.tell(host, "recovers with " + floor);
        recoveries[host.number] = floor;
        host.disk.recoverJournal(floor, floor.slot());
    }

    /** Counts a host that may build or vote on a ready parent, but for what {@code recover} wrote in an earlier run. */
    void onParentReady(Host host, Term term, long slot) {
        Floor recovery = recoveries[host.number];
        if (recovery != null && term.epoch > recovery.epoch() && slot < recovery.slot()) {
            world.log.count(Boundary.RECOVERY_SLOT_HELD_IN_A_LATER_RUN);
        }
    }
}
