package dev.afterglow.testnet.internal.measure;

import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The outcome of one scheme's run. Immutable.
 *
 * @param failure why the run failed, if it did
 * @param modelled what in the figures is a model rather than a measurement
 * @param warnings reasons to doubt the figures
 * @param evidence how many proofs of misbehaviour were collected
 * @param nodeCpuMillis the measured CPU time of one node for one slot, or not-a-number
 * @param observation present if the network was run by others
 */
public record RunResult(
        String scheme,
        boolean agreement,
        SlotCounts slots,
        Latencies latencies,
        Load load,
        Timeline timeline,
        Optional<String> failure,
        Optional<String> modelled,
        List<String> warnings,
        List<String> notes,
        Optional<String> hashKernel,
        OptionalLong evidence,
        Optional<Offers> offers,
        double nodeCpuMillis,
        Optional<Observation> observation) {
    public RunResult {
        warnings = List.copyOf(warnings);
        notes = List.copyOf(notes);
    }

    /** The recorder's figures, to which whoever ran the nodes adds what only they know. */
    public static final class Builder {
        private final String scheme;
        private boolean agreement;
        private final SlotCounts slots;
        private final Latencies latencies;
        private final Load load;
        private final Timeline timeline;
        private final List<String> warnings = new ArrayList<>();
        private final List<String> notes = new ArrayList<>();
        private Optional<String> failure = Optional.empty();
        private Optional<String> modelled = Optional.empty();
        private Optional<String> hashKernel = Optional.empty();
        private OptionalLong evidence = OptionalLong.empty();
        private Optional<Offers> offers = Optional.empty();

        private double nodeCpuMillis = Double.NaN;
        private Optional<Observation> observation = Optional.empty();

        Builder(String scheme, boolean agreement, SlotCounts slots, Latencies latencies, Load load, Timeline timeline) {
            this.scheme = scheme;
            this.agreement = agreement;
            this.slots = slots;
            this.latencies = latencies;
            this.load = load;
            this.timeline = timeline;
            VoteScheme.named(scheme).flatMap(VoteScheme::caveat).ifPresent(notes::add);
        }

        /** Fails the run. A reason that it has already stays in front. */
        public Builder failure(String reason) {
            failure =
                    Optional.of(failure.map(earlier -> earlier + "; " + reason).orElse(reason));
            return this;
        }

        /** Fails the run for a disagreement that the recorder may not have seen. */
        public Builder disagreement(String reason) {
            agreement = false;
            return failure(reason);
        }

        /** Labels the scheme as a model in all output; for example "sizes and times from the paper's tables". */
        public Builder modelled(String what) {
            modelled = Optional.of(what);
            return this;
        }

        public Builder warning(String text) {
            warnings.add(text);
            return this;
        }

        public Builder note(String text) {
            notes.add(text);
            return this;
        }

        public Builder hashKernel(String name) {
            hashKernel = Optional.of(name);
            return this;
        }

        public Builder evidence(long count) {
            evidence = OptionalLong.of(count);
            return this;
        }

        public Builder offers(Offers counts) {
            offers = Optional.of(counts);
            return this;
        }

        /** Sets the CPU time that was measured for one node and slot, on average. */
        public Builder nodeCpu(double millis) {
            nodeCpuMillis = millis;
            return this;
        }

        public Builder observation(Observation seen) {
            observation = Optional.of(seen);
            return this;
        }

        public RunResult build() {
            return new RunResult(
                    scheme,
                    agreement,
                    slots,
                    latencies,
                    load,
                    timeline,
                    failure,
                    modelled,
                    warnings,
                    notes,
                    hashKernel,
                    evidence,
                    offers,
                    nodeCpuMillis,
                    observation);
        }
    }
}
