package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.ledger.internal.chain.ChainRules;
import java.util.Objects;

/** Watches one host's effects for the step of a handover at which its power is to fail. */
final class Tripwire {
    final Boundary step;

    private final ChainRules rules;

    /** The later run that the host has entered since this was laid, or -1. */
    private long entered = -1;

    Tripwire(Boundary step, ChainRules rules) {
        this.step = step;
        this.rules = rules;
    }

    boolean isTrippedBy(long presentEpoch, Audience audience, Effect effect) {
        if (effect instanceof Effect.Entered run && run.members().epoch() > 0) {
            entered = run.members().epoch();
        }
        boolean inNewRun = audience.epoch() == entered;
        return switch (step) {
            case CUT_WHILE_MAKING_KEYS_AHEAD ->
                effect instanceof Effect.GenerateKeys && audience.epoch() > Math.max(1, presentEpoch);
            case CUT_BEFORE_THE_HANDOVER_IS_SYNCED -> effect instanceof Effect.SyncChain;
            case CUT_ON_RAISING_THE_FLOOR -> effect instanceof Effect.RaiseFloor && audience.run() == null;
            case CUT_ON_COMMITTING_THE_LAST_BLOCK ->
                effect instanceof Effect.Commit commit
                        && rules.isLast(Objects.requireNonNull(commit.proof().header()));
            case CUT_WHILE_ANNOUNCING_THE_RUN -> inNewRun && effect instanceof Effect.Stream;
            case CUT_IN_THE_RUNS_FIRST_SYNC -> inNewRun && effect instanceof Effect.Sync;
            case CUT_AT_THE_RUNS_FIRST_VOTE ->
                inNewRun && effect instanceof Effect.Broadcast broadcast && broadcast.datagram() instanceof Signed;
            default -> throw new AssertionError("not a step of a handover: " + step);
        };
    }
}
