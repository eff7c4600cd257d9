package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.baseline.Bls;
import dev.afterglow.dqs.keys.Scheme;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How a network signs its votes and spreads its certificates: DQS over some signature, or a baseline. */
public enum VoteScheme {
    WOTS(Scheme.WOTS),
    WOTS_FULL(Scheme.WOTS_FULL),
    FALCON_512(Scheme.FALCON_512),
    ML_DSA_44(Scheme.ML_DSA_44),
    BLS("bls", Baseline.BLS),
    NAIVE_FALCON("naive-falcon", Baseline.NAIVE_FALCON);

    public static final List<String> LABELS =
            Stream.of(values()).map(VoteScheme::label).toList();

    private final String label;
    private final @Nullable Scheme keyScheme;
    private final @Nullable Baseline baseline;

    VoteScheme(Scheme keyScheme) {
        this.label = keyScheme.label();
        this.keyScheme = keyScheme;
        this.baseline = null;
    }

    VoteScheme(String label, Baseline baseline) {
        this.label = label;
        this.keyScheme = null;
        this.baseline = baseline;
    }

    public static Optional<VoteScheme> named(String label) {
        return Stream.of(values()).filter(scheme -> scheme.label.equals(label)).findFirst();
    }

    /** Returns DQS over these signatures. */
    public static VoteScheme of(Scheme keyScheme) {
        return named(keyScheme.label()).orElseThrow();
    }

    /** Returns the name used in files and on command lines. */
    public String label() {
        return label;
    }

    /** Returns the signatures of the key batches, which only DQS has. */
    public Scheme keyScheme() {
        return Objects.requireNonNull(keyScheme, "a baseline has no key batches");
    }

    /** Returns null for DQS. */
    public @Nullable Baseline baseline() {
        return baseline;
    }

    public Parameters.Approvals approvals() {
        return keyScheme == null ? Parameters.Approvals.NONE : KeyLayout.approvals(keyScheme);
    }

    /** Tells whether the signatures are made of hashes, so that the hash kernel and w matter. */
    public boolean isHashBased() {
        return this == WOTS || this == WOTS_FULL;
    }

    /** Returns what output must say wherever it names this scheme, if anything. */
    public Optional<String> caveat() {
        return this == BLS
                ? Optional.of("bls is a baseline for comparison, and is not post-quantum")
                : Optional.empty();
    }

    /** Throws an {@link InputException} if this machine cannot run the scheme. */
    public void requireAvailable() {
        if (this == BLS) {
            Bls.requireLibrary();
        }
    }

    int leastGenesisVersion() {
        return isHashBased() || this == FALCON_512 ? 1 : 2;
    }

    @Override
    public String toString() {
        return label;
    }
}
