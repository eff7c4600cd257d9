package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The runs that the chain has had, worked out from the first handover of each and from the plan alone. */
final class Succession {
    /** A run, and how many came before it. */
    record Run(Term term, int ordinal, BlockId start, long begunAt) {
        long firstSlot() {
            return (start.slot() + Window.SLOTS - 1) / Window.SLOTS * Window.SLOTS + 1;
        }
    }

    private final World world;
    private final NavigableMap<Long, Run> runs = new TreeMap<>();

    Succession(World world) {
        this.world = world;
        runs.put(0L, new Run(world.term(world.plan.lineup(0), 0), 0, TrialPlan.GENESIS, 0));
    }

    @Nullable
    Run of(long epoch) {
        return runs.get(epoch);
    }

    Run latest() {
        return runs.lastEntry().getValue();
    }

    /** Tells whether a block lies on the way to a handover, or to what the latest run has finalized. */
    boolean isOnChain(BlockId block) {
        Run next = runs.values().stream()
                .filter(run -> run.start.slot() >= block.slot())
                .findFirst()
                .orElse(null);
        Chain chain = latest().term.chain;
        return next == null ? chain.contains(block) : block.equals(chain.ancestor(next.start, block.slot()));
    }

    /** Takes any host's handover. */
    void onHandover(FinalityProof handover) {
        Run ended = latest();
        if (handover.epoch() != ended.term.epoch) {
            return;
        }
        ended.term.ended = true;
        long epoch = handover.block().slot() / world.plan.rules.epochSlots();
        Lineup lineup = world.plan.lineup(ended.ordinal + 1);
        runs.put(epoch, new Run(world.term(lineup, epoch), ended.ordinal + 1, handover.block(), world.agenda.now()));
        world.log.tell(
                "net",
                "ends epoch " + handover.epoch() + " at " + handover.block() + "; epoch " + epoch + " has " + lineup);
        count(true, Boundary.HANDOVER);
        count(!handover.headers().isEmpty(), Boundary.FINALIZED_BY_A_VOID_BLOCK);
        count(handover.block().slot() > ended.term.parameters.endSlot(), Boundary.END_SLOT_SKIPPED);
        count(epoch > ended.term.epoch + 1, Boundary.OVERSHOOT);
        countChange(ended, lineup);
    }

    private void countChange(Run ended, Lineup next) {
        Lineup before = ended.term.lineup;
        count(next.equals(before), Boundary.SET_STAYS);
        count(next.size() > before.size(), Boundary.SET_GROWS);
        count(next.size() < before.size(), Boundary.SET_SHRINKS);
        count(next.hosts().noneMatch(before::has), Boundary.SET_CHANGES_WHOLLY);
        count(
                !next.equals(before)
                        && IntStream.range(0, ended.ordinal)
                                .mapToObj(world.plan::lineup)
                                .anyMatch(next::equals),
                Boundary.SET_COMES_BACK);
    }

    private void count(boolean happened, Boundary what) {
        if (happened) {
            world.log.count(what);
        }
    }
}
