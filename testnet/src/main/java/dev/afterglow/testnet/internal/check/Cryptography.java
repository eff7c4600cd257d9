package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.testnet.internal.sim.StandInCoder;
import dev.afterglow.testnet.internal.sim.StandInKeys;
import dev.afterglow.testnet.internal.sim.StandInLongTermKeys;
import java.util.function.LongFunction;

/** The signatures, coding and wire of a trial: real, or stand-ins. */
interface Cryptography {
    /** What a process starts a run with. */
    record Kit(Keys keys, LongFunction<KeyBatch> keyGenerator, Coder coder) {
        /** Makes the kit of a baseline, which has no key batches. */
        Kit(Keys keys, Coder coder) {
            this(
                    keys,
                    index -> {
                        throw new AssertionError("a baseline asks for key batch " + index);
                    },
                    coder);
        }
    }

    Kit kit(Term term, int validator, boolean secondBatches);

    /** Returns what checks a term's signatures for one who has no part in it. */
    default AttestationVerifier verifier(Term term) {
        return kit(term, 0, false).keys();
    }

    /** Returns a message as its receiver reads it. */
    default Event.InEpoch carry(Event.InEpoch message) {
        return message;
    }

    static Cryptography of(Options options, TrialPlan plan) {
        Baseline baseline = options.baseline();
        if (options.realCryptography()) {
            return baseline == null ? new RealCryptography(plan) : new RealBaseline(plan, baseline);
        }
        if (baseline == null) {
            return Cryptography::standIns;
        }
        return (term, validator, secondBatches) ->
                new Kit(new StandInLongTermKeys(validator, baseline == Baseline.BLS), new StandInCoder());
    }

    private static Kit standIns(Term term, int validator, boolean secondBatches) {
        StandInKeys keys = StandInKeys.under(term.keyDomain, term.parameters, validator, secondBatches);
        return new Kit(keys, keys::generate, new StandInCoder());
    }
}
