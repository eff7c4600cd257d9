package dev.afterglow.dqs.internal.hash;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Warms up a kernel and measures it against the one in use. Vector code is hundreds of times slower until C2 has
 * compiled it, and on some processors it stays slower than SHA instructions. The challenger must have the best time,
 * since a busy machine can only add to a time; and win most laps, since a quiet moment may fall to one kernel alone.
 */
final class KernelRace {
    private static final int CHAINS = 48;
    private static final int STEPS = 64;

    /** Enough calls for the JIT to queue the hot loops; after that we only wait for it. */
    private static final int EAGER_LAPS = 8;

    private static final int PATIENT_LAPS = 40;
    /** A challenger within this factor of the incumbent has been compiled. */
    private static final int COMPILED_FACTOR = 5;

    private static final int HEATS = 8;
    private static final int LAPS_PER_HEAT = 100;
    private static final int LAPS_TO_WIN = 75;
    private static final long PAUSE_MILLIS = 100;
    private static final double WINNING_SHARE = 0.95;

    private final HashKernel incumbent;
    private final HashKernel challenger;
    private final LongSupplier nanoClock;
    private final Sleeper sleeper;
    private long incumbentBest = Long.MAX_VALUE;
    private long challengerBest = Long.MAX_VALUE;
    private int laps;
    private int lapsWon;

    interface Sleeper {
        void sleep(long millis) throws InterruptedException;
    }

    KernelRace(HashKernel incumbent, HashKernel challenger, LongSupplier nanoClock, Sleeper sleeper) {
        this.incumbent = incumbent;
        this.challenger = challenger;
        this.nanoClock = nanoClock;
        this.sleeper = sleeper;
    }

    /** Even {@code MessageDigest} uses SHA instructions only once C2 has compiled it. */
    void warmUpIncumbent() {
        for (int lap = 0; lap < LAPS_PER_HEAT; lap++) {
            // The JDK's digests share code, which the JIT would throw away on first meeting another of them.
            for (String algorithm : List.of("SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512")) {
                MessageDigest digest = TaggedHash.digest(algorithm);
                digest.update(new byte[lap]);
                digest.update(new byte[7 * lap]);
                digest.update(digest.digest());
                digest.reset();
            }
            incumbent.walk(course());
        }
    }

    /** Returns the challenger only if it gave the same bytes throughout and was clearly faster. */
    HashKernel winner() throws InterruptedException {
        return awaitCompiled() && winsAHeat() ? challenger : incumbent;
    }

    private boolean awaitCompiled() throws InterruptedException {
        while (laps < EAGER_LAPS + PATIENT_LAPS && walksAlike()) {
            if (laps >= EAGER_LAPS) {
                if (challengerBest / COMPILED_FACTOR < incumbentBest) {
                    return true;
                }
                sleeper.sleep((laps - EAGER_LAPS + 1) * PAUSE_MILLIS);
            }
        }
        return false;
    }

    private boolean winsAHeat() throws InterruptedException {
        for (int heat = 0; heat < HEATS; heat++) {
            lapsWon = 0;
            for (int lap = 0; lap < LAPS_PER_HEAT; lap++) {
                if (!walksAlike() || !grindsAlike()) {
                    return false;
                }
            }
            // The first heat only warms up: the incumbent too must be at its best.
            if (heat > 0 && lapsWon >= LAPS_TO_WIN && clearlyBeats(challengerBest, incumbentBest)) {
                return true;
            }
            sleeper.sleep(PAUSE_MILLIS);
        }
        return false;
    }

    private boolean walksAlike() {
        laps++;
        Chains expected = course();
        Chains actual = course();
        long incumbentTime = time(incumbent, expected);
        long challengerTime = time(challenger, actual);
        incumbentBest = Math.min(incumbentBest, incumbentTime);
        challengerBest = Math.min(challengerBest, challengerTime);
        lapsWon += clearlyBeats(challengerTime, incumbentTime) ? 1 : 0;
        return Arrays.equals(expected.values, actual.values);
    }

    private static boolean clearlyBeats(long time, long other) {
        return time < WINNING_SHARE * other;
    }

    private boolean grindsAlike() {
        byte[] digest = new byte[Winternitz.DIGEST_BYTES];
        Words.put(digest, 0, laps);
        return incumbent.grind(digest, Winternitz.W256) == challenger.grind(digest, Winternitz.W256);
    }

    private long time(HashKernel kernel, Chains chains) {
        long start = nanoClock.getAsLong();
        kernel.walk(chains);
        return nanoClock.getAsLong() - start;
    }

    /** Chains of uneven lengths, as in verification, where idle lanes cost the vector kernel most. */
    private Chains course() {
        byte[] bytes = new byte[Chains.VALUE_BYTES];
        Words.put(bytes, 0, laps);
        Chains chains = new Chains(CHAINS);
        for (int chain = 0; chain < CHAINS; chain++) {
            chains.add(bytes, chain, 0, chain * 37 % (2 * STEPS), bytes, 0);
        }
        return chains;
    }
}
