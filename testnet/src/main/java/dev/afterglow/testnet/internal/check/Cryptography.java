package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.testnet.internal.sim.StandInCoder;
import dev.afterglow.testnet.internal.sim.StandInKeys;
import dev.afterglow.testnet.internal.sim.StandInLongTermKeys;
import java.util.function.LongFunction;

/** The signatures, coding and wire of a trial: real, or stand-ins. */
interface Cryptography {
    /** What a process starts with. */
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

    Kit kit(int validator, boolean secondBatches);

    /** Returns a message as its receiver reads it. */
    default Event carry(Event message) {
        return message;
    }

    static Cryptography of(Options options, TrialPlan plan) {
        Baseline baseline = options.baseline();
        if (options.realCryptography()) {
            return baseline == null ? new RealCryptography(plan) : new RealBaseline(plan, baseline);
        }
        if (baseline == null) {
            return standIns(plan.parameters);
        }
        return (validator, secondBatches) ->
                new Kit(new StandInLongTermKeys(validator, baseline == Baseline.BLS), new StandInCoder());
    }

    private static Cryptography standIns(Parameters parameters) {
        return (validator, secondBatches) -> {
            StandInKeys keys = secondBatches
                    ? StandInKeys.secondEdition(parameters, validator)
                    : StandInKeys.of(parameters, validator);
            return new Kit(keys, keys::generate, new StandInCoder());
        };
    }
}
