package dev.afterglow.dqs.keys;

import java.util.Arrays;
import java.util.Optional;

/** The signature schemes. Callers treat all alike; only sizes and speeds differ. */
public enum Scheme {
    /** WOTS-TS, with preimages for the types that ask for them. */
    WOTS("wots"),
    /** WOTS-TS for every type. */
    WOTS_FULL("wots-full"),
    /** One Falcon-512 key for each validator, carried in each of its batches. */
    FALCON_512("falcon-512"),
    /** One ML-DSA-44 key for each validator, carried likewise. Its signatures have 2,420 bytes. */
    ML_DSA_44("ml-dsa-44");

    private final String label;

    Scheme(String label) {
        this.label = label;
    }

    /** Returns the scheme with this {@linkplain #label() label}. */
    public static Optional<Scheme> named(String label) {
        return Arrays.stream(values())
                .filter(scheme -> scheme.label.equals(label))
                .findFirst();
    }

    /** Returns the name used in files and on command lines. */
    public String label() {
        return label;
    }

    @Override
    public String toString() {
        return label;
    }
}
