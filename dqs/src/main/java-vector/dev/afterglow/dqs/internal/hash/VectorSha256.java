package dev.afterglow.dqs.internal.hash;

import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.ROR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * SHA-256 across the lanes of the widest vectors that the processor has.
 *
 * <p>No vector crosses a call of our own: where C2 declines to inline one, every vector becomes an allocation. And the
 * loops have no branch that could turn out to be rare, which would throw the compiled code away mid-run.
 */
final class VectorSha256 implements Sha256Lanes {
    /** The property lets tests run a width that this processor lacks. */
    private static final int BITS =
            Integer.getInteger("afterglow.vector.bits", IntVector.SPECIES_PREFERRED.vectorBitSize());

    private static final VectorSpecies<Integer> SPECIES = VectorSpecies.of(int.class, VectorShape.forBitSize(BITS));

    /**
     * Casts tell C2 the class of a vector that was loaded or carried around a loop. Otherwise it goes by type profiles,
     * which a busy JIT may not have gathered, and then allocates every vector for good.
     */
    private static final Class<? extends IntVector> EXACT =
            IntVector.zero(SPECIES).getClass();

    private static final int LANES = SPECIES.length();
    private static final int EVERY_OTHER_BYTE = 0x00ff00ff;
    private static final int[] INITIAL = inEveryLane(Sha256.INITIAL);
    private static final int[] ROUND_CONSTANTS = inEveryLane(Sha256.ROUND_CONSTANTS);

    @Override
    public int lanes() {
        return LANES;
    }

    /** Each round also works out a later word of the schedule, which fills the time that it waits for its own results. */
    @Override
    public void finish(int[] w, int[] midstate, int roundsDone, int[] hash) {
        // The two newest words stay in registers: reading back what was just stored is slow.
        IntVector y = IntVector.fromArray(SPECIES, w, 14 * LANES);
        IntVector newest = IntVector.fromArray(SPECIES, w, 15 * LANES);
        IntVector a = IntVector.fromArray(SPECIES, midstate, 0);
        IntVector b = IntVector.fromArray(SPECIES, midstate, LANES);
        IntVector c = IntVector.fromArray(SPECIES, midstate, 2 * LANES);
        IntVector d = IntVector.fromArray(SPECIES, midstate, 3 * LANES);
        IntVector e = IntVector.fromArray(SPECIES, midstate, 4 * LANES);
        IntVector f = IntVector.fromArray(SPECIES, midstate, 5 * LANES);
        IntVector g = IntVector.fromArray(SPECIES, midstate, 6 * LANES);
        IntVector h = IntVector.fromArray(SPECIES, midstate, 7 * LANES);
        for (int at = roundsDone * LANES, next = Sha256.BLOCK_WORDS * LANES;
                at < Sha256.ROUNDS * LANES;
                at += LANES, next += LANES) {
            a = EXACT.cast(a);
            b = EXACT.cast(b);
            d = EXACT.cast(d);
            e = EXACT.cast(e);
            f = EXACT.cast(f);
            IntVector sum1 =
                    e.lanewise(ROR, 6).lanewise(XOR, e.lanewise(ROR, 11)).lanewise(XOR, e.lanewise(ROR, 25));
            IntVector choice = f.lanewise(XOR, g).and(e).lanewise(XOR, g);
            IntVector t1 = EXACT.cast(IntVector.fromArray(SPECIES, w, at))
                    .add(IntVector.fromArray(SPECIES, ROUND_CONSTANTS, at))
                    .add(h)
                    .add(choice)
                    .add(sum1);

            // Mid-round, so that AVX2 has registers enough: a spill across two pages triples the loop's time.
            IntVector x = EXACT.cast(IntVector.fromArray(SPECIES, w, next - 15 * LANES));
            y = EXACT.cast(y);
            IntVector sigma0 =
                    x.lanewise(ROR, 7).lanewise(XOR, x.lanewise(ROR, 18)).lanewise(XOR, x.lanewise(LSHR, 3));
            IntVector sigma1 =
                    y.lanewise(ROR, 17).lanewise(XOR, y.lanewise(ROR, 19)).lanewise(XOR, y.lanewise(LSHR, 10));
            y = newest;
            newest = EXACT.cast(IntVector.fromArray(SPECIES, w, next - 16 * LANES))
                    .add(IntVector.fromArray(SPECIES, w, next - 7 * LANES))
                    .add(sigma0)
                    .add(sigma1);
            newest.intoArray(w, next);

            IntVector sum0 =
                    a.lanewise(ROR, 2).lanewise(XOR, a.lanewise(ROR, 13)).lanewise(XOR, a.lanewise(ROR, 22));
            IntVector majority = a.lanewise(XOR, b).and(b.lanewise(XOR, c)).lanewise(XOR, b);
            h = g;
            g = f;
            f = e;
            e = d.add(t1);
            d = c;
            c = b;
            b = a;
            a = sum0.add(majority).add(t1);
        }
        EXACT.cast(a).add(IntVector.fromArray(SPECIES, INITIAL, 0)).intoArray(hash, 0);
        EXACT.cast(b).add(IntVector.fromArray(SPECIES, INITIAL, LANES)).intoArray(hash, LANES);
        EXACT.cast(c).add(IntVector.fromArray(SPECIES, INITIAL, 2 * LANES)).intoArray(hash, 2 * LANES);
        EXACT.cast(d).add(IntVector.fromArray(SPECIES, INITIAL, 3 * LANES)).intoArray(hash, 3 * LANES);
        EXACT.cast(e).add(IntVector.fromArray(SPECIES, INITIAL, 4 * LANES)).intoArray(hash, 4 * LANES);
        EXACT.cast(f).add(IntVector.fromArray(SPECIES, INITIAL, 5 * LANES)).intoArray(hash, 5 * LANES);
        EXACT.cast(g).add(IntVector.fromArray(SPECIES, INITIAL, 6 * LANES)).intoArray(hash, 6 * LANES);
        EXACT.cast(h).add(IntVector.fromArray(SPECIES, INITIAL, 7 * LANES)).intoArray(hash, 7 * LANES);
    }

    @Override
    public void sumBytes(int[] hash, int[] sums) {
        IntVector pairs = IntVector.zero(SPECIES);
        for (int at = 0; at < Chains.VALUE_WORDS * LANES; at += LANES) {
            IntVector word = EXACT.cast(IntVector.fromArray(SPECIES, hash, at));
            pairs = word.and(EVERY_OTHER_BYTE)
                    .add(word.lanewise(LSHR, 8).and(EVERY_OTHER_BYTE))
                    .add(pairs);
        }
        pairs = EXACT.cast(pairs);
        pairs.and(0xffff).add(pairs.lanewise(LSHR, 16)).intoArray(sums, 0);
    }

    private static int[] inEveryLane(int[] words) {
        return IntStream.range(0, words.length * LANES)
                .map(at -> words[at / LANES])
                .toArray();
    }
}
