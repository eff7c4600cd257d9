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
import java.util.stream.LongStream;

/** Holds one run to its deadlines, once the network has recovered and the run's live members have met in it. */
final class Promises {
    /** After the last member has entered: one each to announce, greet and resend, and two of throttle. */
    private static final long MEETING = TrialPlan.deltas(5);

    /** Two to reach the leader, two for its block, and one for each round of votes. */
    private static final long FINALIZATION = TrialPlan.deltas(6);

    /** A node that others have left behind pulls the handover, and may ask each byzantine peer in vain first. */
    private static final long FETCHING_THE_HANDOVER = TrialPlan.deltas(14);

    private final World world;
    private final TrialPlan plan;
    private final Liveness liveness;
    private final Term term;

    /** The run's live members, a bit for each host. */
    private final int live;

    /** For each strong certificate and ParentReady, the hosts that hold it in their present process, a bit each. */
    private final Map<Effect, int[]> holders = new LinkedHashMap<>();

    private final Set<Long> begunWindows = new HashSet<>();
    private final Set<Long> readyWindows = new HashSet<>();
    private final Map<Long, BlockId> proposals = new HashMap<>();
    private final Set<Long> badlyRelayed = new HashSet<>();
    private long highestRoot;

    Promises(World world, Liveness liveness, Term term) {
        this.world = world;
        this.plan = world.plan;
        this.liveness = liveness;
        this.term = term;
        this.live =
                term.lineup.hosts().filter(plan::isLive).map(host -> 1 << host).sum();
    }

    void onStart(Host host) {
        holders.values().forEach(bits -> bits[0] &= ~(1 << host.number));
        if (term.lineup.has(host.number)) {
            term.enteredAt[term.lineup.numberOf(host.number)] = Term.NOT_ENTERED;
        }
    }

    void onRecovered() {
        if (plan.sendsCertificates()) {
            // Approvals are in their signers' journals, but a whole certificate is lost with the last node to hold it.
            holders.values().removeIf(bits -> (bits[0] & live) == 0);
        }
        if (areBinding()) {
            holders.keySet().forEach(this::expectSpread);
        }
    }

    void onRoot(long slot) {
        highestRoot = Math.max(highestRoot, slot);
    }

    /** Takes a strong certificate or a ParentReady. */
    void onHeld(Host host, Effect fact) {
        int[] bits = holders.get(fact);
        if (bits == null) {
            bits = new int[1];
            holders.put(fact, bits);
            if (areBinding()) {
                expectSpread(fact);
            }
        }
        bits[0] |= 1 << host.number;
    }

    void onWindowBegun(long slot) {
        if (!areBinding()) {
            begunWindows.add(Window.firstSlot(slot));
        }
    }

    void onSlice(long slot, int slice) {
        int good = 0;
        for (int shred = 0; shred < Shred.PER_SLICE; shred++) {
            good += live >> term.lineup.hostOf(term.parameters.schedule().relay(slot, slice, shred)) & 1;
        }
        if (good < Shred.NEEDED) {
            badlyRelayed.add(slot);
        }
    }

    void onProposed(BlockId block) {
        proposals.put(block.slot(), block);
    }

    /** Returns whether the window is ready for the first time. One past the end slot is promised nothing. */
    boolean onParentReady(long first) {
        if (!readyWindows.add(first)) {
            return false;
        }
        long endSlot = term.parameters.endSlot();
        if (areBinding() && first < endSlot && plan.isLive(term.leaderOf(first)) && !begunWindows.contains(first)) {
            long readyAt = world.agenda.now();
            long allowed = FINALIZATION + (Window.lastSlot(first) == endSlot ? FETCHING_THE_HANDOVER : 0);
            for (int i = 0; i < Window.SLOTS; i++) {
                long slot = first + i;
                // A tenth more, for the leader's clock and its waits.
                world.agenda.after(allowed + (i + 1) * plan.slotNanos * 11 / 10, () -> judgeLeader(slot, readyAt));
            }
        }
        return true;
    }

    private boolean areBinding() {
        if (!liveness.hasRecovered() || term.ended) {
            return false;
        }
        for (int validator = 0; validator < term.enteredAt.length; validator++) {
            if (plan.isLive(term.lineup.hostOf(validator))
                    && term.enteredAt[validator] > world.agenda.now() - MEETING) {
                return false;
            }
        }
        return true;
    }

    private void expectSpread(Effect fact) {
        world.agenda.after(2 * TrialPlan.DELTA, () -> {
            long slot = fact instanceof Effect.ParentReady ready
                    ? ready.parent().slot()
                    : ((Effect.Certified) fact).certificate().slot();
            int lacking = live & ~Objects.requireNonNull(holders.get(fact))[0];
            if (lacking == 0) {
                world.log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.SPREAD_IN_TIME);
            } else if (highestRoot <= slot && !term.ended) {
                world.log.violated(
                        Property.SPREAD,
                        "h" + Integer.numberOfTrailingZeros(lacking) + " still lacks what another node has: "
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
        if (block == null || !liveness.isFinalAt(live, block)) {
            world.log.violated(
                    Property.CORRECT_LEADER,
                    "the block of h" + term.leaderOf(slot) + " for slot " + slot
                            + " is not finalized at every correct node");
            liveness.giveUp();
            return;
        }
        world.log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.CORRECT_LEADER_FINALIZED);
        if (Window.startsAt(slot + 1)) {
            world.clients.onWindowKept(term, readyAt);
            liveness.onWindowKept(term, slot);
        }
    }
}
