package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.sim.Fingerprint;
import java.util.BitSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Who is byzantine, and what they may do. Immutable; equal arguments give the same plans in every process. */
public final class Coalition {
    private static final int[] EDGES_PERCENT = {20, 40, 60, 80};

    private final Parameters parameters;
    private final BitSet members;
    private final Set<Tactic> tactics;
    private final long seed;
    private final long stake;

    public Coalition(Parameters parameters, BitSet members, Set<Tactic> tactics, long seed) {
        this.parameters = parameters;
        this.members = (BitSet) members.clone();
        this.tactics = tactics.stream()
                .filter(tactic -> tactic.applies(parameters.sendsCertificates()))
                .collect(Collectors.toUnmodifiableSet());
        this.seed = seed;
        this.stake =
                members.stream().mapToLong(parameters.validators()::stakeOf).sum();
    }

    public boolean contains(int validator) {
        return members.get(validator);
    }

    /**
     * Picks correct validators whose stake, alone or with the coalition's, lies just under or just at one of the
     * protocol's thresholds. Splits elsewhere rarely reach a hard state.
     */
    public BitSet splitAtAnEdge(RandomGenerator random) {
        long edge = edge(EDGES_PERCENT[random.nextInt(EDGES_PERCENT.length)]);
        return splitAt(random.nextInt(3) == 0 ? edge : edge - stake, random.nextBoolean(), random);
    }

    /** Picks correct validators with nearly this much stake, or with just enough to reach it. */
    BitSet splitAt(long target, boolean reach, RandomGenerator random) {
        ValidatorSet validators = parameters.validators();
        int[] order = IntStream.range(0, validators.size())
                .filter(validator -> !contains(validator))
                .toArray();
        BitSet picked = new BitSet();
        long missing = target;
        int smallestLeft = -1;
        for (int left = order.length; left > 0; left--) {
            int position = random.nextInt(left);
            int next = order[position];
            order[position] = order[left - 1];
            if (validators.stakeOf(next) < missing) {
                picked.set(next);
                missing -= validators.stakeOf(next);
            } else if (smallestLeft < 0 || validators.stakeOf(next) < validators.stakeOf(smallestLeft)) {
                smallestLeft = next;
            }
        }
        if ((reach || picked.isEmpty()) && smallestLeft >= 0) {
            picked.set(smallestLeft);
        }
        return picked;
    }

    long edge(int percent) {
        return parameters.validators().leastStake(Fraction.percent(percent));
    }

    /** Returns how many members have a lower number than this one. */
    int placeOf(int member) {
        return members.get(0, member).cardinality();
    }

    boolean uses(Tactic tactic) {
        return tactics.contains(tactic);
    }

    boolean leads(long slot) {
        return contains(parameters.schedule().leader(slot));
    }

    Parameters parameters() {
        return parameters;
    }

    /** Returns the same dice to every member who names the same purpose. */
    SplittableRandom dice(long purpose) {
        return new SplittableRandom(Fingerprint.mix(seed, purpose));
    }
}
