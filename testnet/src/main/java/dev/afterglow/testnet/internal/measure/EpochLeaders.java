package dev.afterglow.testnet.internal.measure;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongFunction;

/** The leaders of a chain that crosses epochs with one set of validators. Thread-safe. */
public final class EpochLeaders implements Leaders {
    /** More than a recorder keeps open, even of the shortest epochs. */
    private static final int REMEMBERED_EPOCHS = 256;

    private final long epochSlots;
    private final LongFunction<Schedule> scheduleOf;
    private final NavigableMap<Long, Schedule> schedules = new TreeMap<>();

    /** The first block at or after each multiple of the epoch's length. Each but the lowest is an epoch's last. */
    private final NavigableSet<Long> firstBlocks = new TreeSet<>();

    /** Takes the length of an epoch or 0, the slot of a block from before the run, and each epoch's schedule. */
    public EpochLeaders(long epochSlots, long startSlot, LongFunction<Schedule> scheduleOf) {
        this.epochSlots = epochSlots == 0 ? Long.MAX_VALUE : epochSlots;
        this.scheduleOf = scheduleOf;
        firstBlocks.add(startSlot);
    }

    /** Returns the leaders of a network that keeps the set of its genesis. */
    public static EpochLeaders of(Genesis genesis, long startSlot) {
        return new EpochLeaders(
                genesis.rules().epochSlots(),
                startSlot,
                epoch -> new Schedule(genesis.validators(), genesis.scheduleSeed(epoch, genesis.roster())));
    }

    @Override
    public synchronized int of(long slot) {
        long epoch = Objects.requireNonNullElse(firstBlocks.lower(slot), firstBlocks.first()) / epochSlots;
        return schedules.computeIfAbsent(epoch, scheduleOf::apply).leader(slot);
    }

    @Override
    public synchronized void onFinal(long slot) {
        Long below = firstBlocks.floor(slot);
        if (below == null || below / epochSlots == slot / epochSlots) return;
        Long above = firstBlocks.higher(slot);
        if (above != null && above / epochSlots == slot / epochSlots) firstBlocks.remove(above);
        firstBlocks.add(slot);
        if (firstBlocks.size() > REMEMBERED_EPOCHS) firstBlocks.pollFirst();
        schedules.headMap(firstBlocks.first() / epochSlots).clear();
    }

    @Override
    public synchronized boolean isBetweenEpochs(long slot) {
        Long last = firstBlocks.lower(slot);
        return last != null && last > firstBlocks.first() && slot <= Window.lastSlot(last);
    }
}
