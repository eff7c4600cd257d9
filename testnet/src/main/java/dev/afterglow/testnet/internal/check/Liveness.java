package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Holds the network to its promises once it is timely. They begin when the nodes have <em>recovered</em> from what
 * links lost before GST: when all are within a window of each other and have had again what they dropped while
 * behind, at least 5 and at most 20 delta after GST.
 */
final class Liveness {
    private static final long LEAST_RECOVERY = TrialPlan.deltas(5);
    private static final long MOST_RECOVERY = TrialPlan.deltas(20);

    /** A node that has caught up dropped what came before: one to tell its peers, two of throttle, one to resend. */
    private static final long RESENDING = TrialPlan.deltas(4);

    /** Two to reach the leader, two for its block, and one for each round of votes. */
    private static final long FINALIZATION = TrialPlan.deltas(6);

    /** Above the longest timeout of an outage as short as a trial's, which is 231 delta and four slots. */
    private static final long STALL = TrialPlan.deltas(400);

    /** Enough for a standstill round, and for repair to get past every byzantine peer. */
    private static final long CATCHING_UP = TrialPlan.deltas(100);

    /** Byzantine and crashed leaders hold under 40% of stake, so they never lead this many windows in a row. */
    private static final int MOST_WINDOWS = 40;

    private final World world;
    private final TrialPlan plan;
    private final Chain chain;

    /** For each strong certificate and ParentReady, the validators that hold it in their present run, a bit each. */
    private final Map<Effect, int[]> holders = new LinkedHashMap<>();

    private final Set<Long> begunWindows = new HashSet<>();
    private final Set<Long> readyWindows = new HashSet<>();
    private final Map<Long, BlockId> proposals = new HashMap<>();
    private final Set<Long> badlyRelayed = new HashSet<>();
    private final long[] highestFinalized;
    private final int live;
    private boolean recovered;
    private int windowsSinceRecovery;
    private long resentBy;
    private long highestRoot;
    private long lastAdvance;

    /** The first block that was promised and kept. The trial ends when every live node has committed it. */
    private long goalSlot = Long.MAX_VALUE;

    private long goalTime;
    private boolean over;

    Liveness(World world, Chain chain) {
        this.world = world;
        this.plan = world.plan;
        this.chain = chain;
        this.highestFinalized = new long[plan.size()];
        this.live = IntStream.range(0, plan.size())
                .filter(plan::isLive)
                .map(validator -> 1 << validator)
                .sum();
        world.agenda.at(plan.gst + LEAST_RECOVERY, this::review);
    }

    boolean isOver() {
        return over;
    }

    void onStart(Host host) {
        holders.values().forEach(bits -> bits[0] &= ~(1 << host.validator));
        highestFinalized[host.validator] = 0;
    }

    void onRoot(long slot) {
        highestRoot = Math.max(highestRoot, slot);
    }

    void onCaughtUp() {
        resentBy = world.agenda.now() + RESENDING;
    }

    void onFinalized(Host host, long slot) {
        highestFinalized[host.validator] = Math.max(highestFinalized[host.validator], slot);
    }

    /** Takes a strong certificate or a ParentReady. */
    void onHeld(Host host, Effect fact) {
        int[] bits = holders.get(fact);
        if (bits == null) {
            bits = new int[1];
            holders.put(fact, bits);
            if (recovered) {
                expectSpread(fact);
            }
        }
        bits[0] |= 1 << host.validator;
    }

    void onWindowBegun(long slot) {
        if (!recovered) {
            begunWindows.add(Window.firstSlot(slot));
        }
    }

    void onSlice(long slot, int slice) {
        long good = IntStream.range(0, Shred.PER_SLICE)
                .filter(shred -> plan.isLive(plan.parameters.schedule().relay(slot, slice, shred)))
                .count();
        if (good < Shred.NEEDED) {
            badlyRelayed.add(slot);
        }
    }

    void onProposed(BlockId block) {
        proposals.put(block.slot(), block);
    }

    void onParentReady(long first) {
        if (!readyWindows.add(first)) {
            return;
        }
        lastAdvance = world.agenda.now();
        if (recovered) {
            windowsSinceRecovery++;
            if (plan.isLive(plan.parameters.schedule().leader(first)) && !begunWindows.contains(first)) {
                for (int i = 0; i < Window.SLOTS; i++) {
                    long slot = first + i;
                    long readyAt = lastAdvance;
                    // A tenth more, for the leader's clock and its waits.
                    world.agenda.after(
                            FINALIZATION + (i + 1) * plan.parameters.slotNanos() * 11 / 10,
                            () -> judgeLeader(slot, readyAt));
                }
            }
        }
    }

    private void expectSpread(Effect fact) {
        world.agenda.after(2 * TrialPlan.DELTA, () -> {
            long slot = fact instanceof Effect.ParentReady ready
                    ? ready.parent().slot()
                    : ((Effect.Certified) fact).certificate().slot();
            int lacking = live & ~Objects.requireNonNull(holders.get(fact))[0];
            if (lacking == 0) {
                world.log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.SPREAD_IN_TIME);
            } else if (highestRoot <= slot) {
                world.log.violated(
                        Property.SPREAD,
                        "v" + Integer.numberOfTrailingZeros(lacking) + " still lacks what another node has: "
                                + Story.of(fact).orElseThrow());
            }
        });
    }

    private void judgeLeader(long slot, long readyAt) {
        // A block that cannot be delivered takes the rest of its window with it.
        if (LongStream.rangeClosed(Window.firstSlot(slot), slot).anyMatch(badlyRelayed::contains)) {
            return;
        }
        BlockId block = proposals.get(slot);
        if (block == null || !chain.contains(block) || !allLive(host -> highestFinalized[host.validator] >= slot)) {
            world.log.violated(
                    Property.CORRECT_LEADER,
                    "the block of v" + plan.parameters.schedule().leader(slot) + " for slot " + slot
                            + " is not finalized at every correct node");
            over = true;
            return;
        }
        world.log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.CORRECT_LEADER_FINALIZED);
        if (!Window.startsAt(slot + 1)) {
            return;
        }
        world.clients.onWindowKept(readyAt);
        if (goalSlot == Long.MAX_VALUE) {
            goalSlot = slot;
            goalTime = world.agenda.now();
        }
    }

    private void review() {
        long now = world.agenda.now();
        if (!recovered && (now >= plan.gst + MOST_RECOVERY || (now >= resentBy && areInStep()))) {
            world.log.tell("net", "has recovered");
            recovered = true;
            lastAdvance = now;
            if (plan.parameters.sendsCertificates()) {
                // Approvals are in their signers' journals, but a whole certificate is lost with the last node to hold
                // it.
                holders.values().removeIf(bits -> (bits[0] & live) == 0);
            }
            holders.keySet().forEach(this::expectSpread);
        }
        if (allLive(host -> host.disk.tip().slot() >= goalSlot)) {
            over = true;
        } else if (goalSlot != Long.MAX_VALUE && now > goalTime + CATCHING_UP) {
            stalled("not every correct node has committed slot " + goalSlot);
        } else if (recovered && now > lastAdvance + STALL) {
            stalled("no window has begun since " + lastAdvance / 1_000_000 + " ms; the highest root is in slot "
                    + highestRoot);
        } else if (goalSlot == Long.MAX_VALUE && windowsSinceRecovery > MOST_WINDOWS) {
            stalled(MOST_WINDOWS + " windows have passed, and no correct leader's was finalized");
        }
        world.agenda.after(TrialPlan.DELTA, this::review);
    }

    private boolean areInStep() {
        long highest = world.hosts.stream()
                .filter(Host::isCorrect)
                .mapToLong(Host::horizon)
                .max()
                .orElseThrow();
        return allLive(host -> host.horizon() + Window.SLOTS >= highest);
    }

    private void stalled(String detail) {
        world.log.violated(Property.PROGRESS, detail);
        over = true;
    }

    private boolean allLive(Predicate<Host> condition) {
        return world.hosts.stream().filter(host -> plan.isLive(host.validator)).allMatch(condition);
    }
}
