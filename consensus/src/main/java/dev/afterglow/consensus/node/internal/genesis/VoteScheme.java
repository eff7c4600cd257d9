package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.dqs.keys.Scheme;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** How a network signs its votes and spreads its certificates: the schemes that a node runs. */
public enum VoteScheme {
    WOTS(Scheme.WOTS),
    WOTS_FULL(Scheme.WOTS_FULL),
    FALCON_512(Scheme.FALCON_512);

    public static final List<String> LABELS =
            Stream.of(values()).map(VoteScheme::label).toList();

    private final Scheme keyScheme;

    VoteScheme(Scheme keyScheme) {
        this.keyScheme = keyScheme;
    }

    public static Optional<VoteScheme> named(String label) {
        return Stream.of(values())
                .filter(scheme -> scheme.label().equals(label))
                .findFirst();
    }

    /** Returns DQS over these signatures. */
    public static VoteScheme of(Scheme keyScheme) {
        return named(keyScheme.label()).orElseThrow();
    }

    /** Returns the name used in files and on command lines. */
    public String label() {
        return keyScheme.label();
    }

    /** Returns the signatures of the key batches. */
    public Scheme keyScheme() {
        return keyScheme;
    }

    /** Tells whether the signatures are made of hashes, so that the hash kernel matters. */
    public boolean isHashBased() {
        return this == WOTS || this == WOTS_FULL;
    }

    @Override
    public String toString() {
        return label();
    }
}
