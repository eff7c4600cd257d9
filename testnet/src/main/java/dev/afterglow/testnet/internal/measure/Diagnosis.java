package dev.afterglow.testnet.internal.measure;

import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.ValidatorSet;
import java.util.Locale;

/** Says why a run went wrong, as far as its plan shows. */
final class Diagnosis {
    private static final Fraction QUORUM = new Fraction(3, 5);

    private Diagnosis() {}

    static void explain(RunPlan plan, SlotCounts slots, boolean anyDecided, RunResult.Builder result) {
        if (slots.total() == 0 && anyDecided) {
            result.warning("the run ended in its warm-up, so nothing was measured");
        } else if (slots.finalized() == 0) {
            result.failure(whyNothingFinalized(plan, slots));
        } else if (slots.total() < plan.slots().orElse(0)) {
            result.warning("the run ended after " + slots.total() + " of its "
                    + plan.slots().getAsLong() + " slots");
        }
        if (slots.unfinished() > 0) {
            result.warning("not every correct node kept up in " + slots.unfinished()
                    + " slots, so the highest shares of stake are averaged over fewer blocks");
        }
    }

    private static String whyNothingFinalized(RunPlan plan, SlotCounts slots) {
        ValidatorSet validators = plan.topology().validators();
        long running = validators.totalStake() - plan.faults().crashedStake();
        long correct = running - plan.faults().byzantineStake();
        long quorum = validators.leastStake(QUORUM);
        String reason;
        if (running < quorum) {
            reason = ": only " + percent(running, validators) + " of stake is running, and a certificate needs 60%";
        } else if (correct < quorum) {
            reason = ": only " + percent(correct, validators)
                    + " of stake is running and correct, and a certificate needs 60%";
        } else if (slots.skipped() > 0
                && slots.skippedWithCorrectLeader() == 0
                && plan.faults().observesAll()) {
            reason = ": every counted slot had a faulty leader; run more slots";
        } else if (plan.loss() > 0) {
            reason = String.format(Locale.ROOT, ", with %.1f%% of datagrams lost", 100 * plan.loss());
        } else {
            reason = "";
        }
        return "nothing was finalized" + reason;
    }

    /** Rounded down, so that 59.99% does not read as enough. */
    private static String percent(long stake, ValidatorSet validators) {
        return String.format(Locale.ROOT, "%.1f%%", Math.floor(1000.0 * stake / validators.totalStake()) / 10);
    }
}
