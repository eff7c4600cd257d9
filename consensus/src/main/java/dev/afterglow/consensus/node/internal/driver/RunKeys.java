package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * This node's keys for the run that it is in and the one ahead. Each run has a maker of its own, so that a batch which is
 * paced for one run holds up none of the other's. One thread changes it; any may ask what is held.
 */
public final class RunKeys implements AutoCloseable {
    /** While the chain is fetched, the run ahead changes often, and the ones that were prepared in vain must go. */
    private static final int MOST_RUNS = 4;

    private record Run(Roster roster, Keys keys, KeyMaker maker) {}

    private final Genesis genesis;
    private final Identity identity;
    private final int threads;
    private final Consumer<Throwable> onFailure;
    private final KeyPace pace;
    private final NavigableMap<Long, Run> byEpoch = new ConcurrentSkipListMap<>();

    /** Makes keys that verify large batches on up to {@code threads} threads. */
    public RunKeys(Genesis genesis, Identity identity, int threads, Consumer<Throwable> onFailure) {
        this.genesis = genesis;
        this.identity = identity;
        this.threads = threads;
        this.onFailure = onFailure;
        this.pace = new KeyPace(genesis.tuning().slotMillis() * 1_000_000L, System.nanoTime());
    }

    /** Returns the keys for a run whose set holds this node. */
    public Keys of(Parameters run, Roster roster) {
        return runOf(run, roster).keys;
    }

    /** Makes the first run's first batch while a new node is still opening. */
    public void beginFirstBatch(Parameters first) {
        runOf(first, genesis.roster()).maker.beginFirstBatch();
    }

    /** Tells whether a member's keys for a slot are held. Past the epoch's end, those of the next run count. */
    public boolean holds(EpochView epoch, int validator, long slot) {
        Run run = byEpoch.get(slot > epoch.parameters().endSlot() ? epoch.number() + 1 : epoch.number());
        int number = run == null
                ? Roster.ABSENT
                : run.roster.numberOf(epoch.roster().members().get(validator).identity());
        return run != null && number != Roster.ABSENT && run.keys.holds(number, slot);
    }

    /** Returns null for a run that is over. */
    @Nullable
    KeyMaker makerOf(long epoch) {
        Run run = byEpoch.get(epoch);
        return run == null ? null : run.maker;
    }

    void onProgress(long epoch, long horizon) {
        pace.onHorizon(horizon);
        for (Long over = byEpoch.lowerKey(epoch); over != null; over = byEpoch.lowerKey(epoch)) {
            forget(over);
        }
    }

    private Run runOf(Parameters parameters, Roster roster) {
        long epoch = parameters.epoch();
        Run run = byEpoch.get(epoch);
        if (run == null) {
            if (byEpoch.size() >= MOST_RUNS) {
                // The lowest may be the one that the node is in.
                forget(byEpoch.higherKey(byEpoch.firstKey()));
            }
            int self = roster.numberOf(identity.publicIdentity());
            Keys keys = NodeKeys.of(genesis, epoch, roster, identity, threads);
            ScheduledKeys scheduled = keys instanceof ScheduledKeys ofDqs ? ofDqs : null;
            run = new Run(roster, keys, new KeyMaker(scheduled, parameters, self, pace, onFailure));
            byEpoch.put(epoch, run);
        } else if (!run.roster.equals(roster)) {
            throw new AssertionError("epoch " + epoch + " has both " + run.roster + " and " + roster);
        }
        return run;
    }

    private void forget(long epoch) {
        Run run = byEpoch.remove(epoch);
        if (run != null) {
            run.maker.abandon();
        }
    }

    @Override
    public void close() {
        byEpoch.values().forEach(run -> run.maker.close());
    }
}
