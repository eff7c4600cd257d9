package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the network to progress once it is timely, and each run to its {@link Promises}. They begin when the nodes have
 * <em>recovered</em> from what links lost before GST: when all are within a window of each other and have had again what
 * they dropped while behind, at least 5 and at most 20 delta after GST.
 */
final class Liveness {
    private static final long LEAST_RECOVERY = TrialPlan.deltas(5);
    private static final long MOST_RECOVERY = TrialPlan.deltas(20);

    /** A node that has caught up dropped what came before: one to tell its peers, two of throttle, one to resend. */
    private static final long RESENDING = TrialPlan.deltas(4);

    /** Above the longest timeout of an outage as short as a trial's, which is 231 delta and four slots. */
    private static final long STALL = TrialPlan.deltas(400);

    /** Enough for a standstill round, and for repair to get past every byzantine peer. */
    private static final long CATCHING_UP = TrialPlan.deltas(100);

    /** Byzantine and crashed leaders hold under 40% of stake, so they never lead this many windows in a row. */
    private static final int MOST_WINDOWS = 60;

    /** A block that shows progress. The trial ends when every live member of its run has committed it. */
    private record Goal(Term term, long slot, long setAt) {}

    private final World world;
    private final TrialPlan plan;
    private final Map<Term, Promises> promises = new LinkedHashMap<>();
    private final long[] highestFinalized;

    /** The blocks that live leaders have made since recovery, in runs that began after GST. */
    private final Map<BlockId, Term> freshBlocks = new HashMap<>();

    private boolean recovered;
    private int windowsSinceRecovery;
    private long resentBy;
    private long lastAdvance;
    private @Nullable Goal goal;
    private boolean over;

    Liveness(World world) {
        this.world = world;
        this.plan = world.plan;
        this.highestFinalized = new long[plan.size()];
        world.agenda.at(plan.gst + LEAST_RECOVERY, this::review);
    }

    Promises promises(Term term) {
        return promises.computeIfAbsent(term, absent -> new Promises(world, this, term));
    }

    boolean isOver() {
        return over;
    }

    boolean hasRecovered() {
        return recovered;
    }

    void giveUp() {
        over = true;
    }

    void onStart(Host host) {
        promises.values().forEach(run -> run.onStart(host));
        highestFinalized[host.number] = 0;
    }

    void onCaughtUp() {
        resentBy = world.agenda.now() + RESENDING;
    }

    void onFinalized(Host host, long slot) {
        highestFinalized[host.number] = Math.max(highestFinalized[host.number], slot);
    }

    /** Tells whether a block is on the chain, and each of these hosts has finalized that far. */
    boolean isFinalAt(int hosts, BlockId block) {
        return world.succession.isOnChain(block)
                && IntStream.range(0, plan.size())
                        .allMatch(host -> (hosts >> host & 1) == 0 || highestFinalized[host] >= block.slot());
    }

    void onProposed(Host host, Term term, BlockId block) {
        promises(term).onProposed(block);
        Succession.Run run = world.succession.of(term.epoch);
        // A calm trial goes on for a few handovers, since they are all that it shows.
        if (recovered
                && plan.isLive(host.number)
                && run != null
                && run.begunAt() > plan.gst
                && (!plan.calm || run.ordinal() > 2)) {
            freshBlocks.put(block, term);
        }
    }

    /** Where epochs are short, the goal lies beyond a handover. */
    void onCommitted(Host host, BlockId block) {
        onFinalized(host, block.slot());
        Term term = freshBlocks.get(block);
        if (term != null && goal == null) {
            goal = new Goal(term, block.slot(), world.agenda.now());
        }
    }

    /** Where they are not, it is a whole window that was promised and kept. */
    void onWindowKept(Term term, long lastSlot) {
        if (goal == null && !plan.hasShortEpochs()) {
            goal = new Goal(term, lastSlot, world.agenda.now());
        }
    }

    void onParentReady(Host host, Term term, Effect.ParentReady ready) {
        promises(term).onHeld(host, ready);
        if (promises(term).onParentReady(ready.slot())) {
            lastAdvance = world.agenda.now();
            windowsSinceRecovery += recovered ? 1 : 0;
        }
    }

    private void review() {
        long now = world.agenda.now();
        if (!recovered && (now >= plan.gst + MOST_RECOVERY || (now >= resentBy && areInStep()))) {
            world.log.tell("net", "has recovered");
            recovered = true;
            lastAdvance = now;
            promises.values().forEach(Promises::onRecovered);
        }
        Goal set = goal;
        if (set != null && allLive(host -> host.disk.tip().slot() >= slotToCommit(set, host))) {
            over = true;
            if (now > set.setAt + STALL) {
                world.log.violated(Property.LANDS, "transactions still wait, long after the chain has recovered");
            }
        } else if (set != null && now > set.setAt + CATCHING_UP) {
            stalled("not every correct node has committed slot " + set.slot);
        } else if (recovered && now > lastAdvance + STALL) {
            stalled("no window has begun since " + lastAdvance / 1_000_000 + " ms, in epoch "
                    + world.succession.latest().term().epoch);
        } else if (set == null && windowsSinceRecovery > MOST_WINDOWS) {
            stalled(MOST_WINDOWS + " windows have passed, and no correct leader's was finalized");
        }
        world.agenda.after(TrialPlan.DELTA, this::review);
    }

    /** A host outside the set need only have followed the handover into the goal's run. */
    private long slotToCommit(Goal set, Host host) {
        Succession.Run run = world.succession.of(set.term.epoch);
        return set.term.lineup.has(host.number) || run == null
                ? set.slot
                : run.start().slot();
    }

    private boolean areInStep() {
        Term latest = world.succession.latest().term();
        ToLongFunction<Host> horizon = host ->
                host.votesIn(latest) ? Objects.requireNonNull(host.replica()).horizon() : -Window.SLOTS - 1;
        long highest = Math.max(
                0,
                world.hosts.stream()
                        .filter(Host::isCorrect)
                        .mapToLong(horizon)
                        .max()
                        .orElseThrow());
        return allLive(host -> !latest.lineup.has(host.number) || horizon.applyAsLong(host) + Window.SLOTS >= highest);
    }

    private void stalled(String detail) {
        world.log.violated(Property.PROGRESS, detail);
        over = true;
    }

    private boolean allLive(Predicate<Host> condition) {
        return world.hosts.stream().filter(host -> plan.isLive(host.number)).allMatch(condition);
    }
}
