package dev.afterglow.testnet.internal.topology;

import dev.afterglow.dqs.ValidatorSet;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Which validators of a run are down, and which misbehave. None is both. Immutable. */
public final class Faults {
    private final ValidatorSet validators;
    private final BitSet crashed;
    private final BitSet byzantine;

    /** Nothing is known of these, so they count neither as faulty nor as correct. */
    private final BitSet unobserved = new BitSet();

    private Faults(ValidatorSet validators, BitSet crashed, BitSet byzantine) {
        if (crashed.intersects(byzantine)) throw new IllegalArgumentException("a crashed validator cannot misbehave");
        this.validators = validators;
        this.crashed = crashed;
        this.byzantine = byzantine;
    }

    public static Faults none(ValidatorSet validators) {
        return new Faults(validators, new BitSet(), new BitSet());
    }

    /** For a network that others run, of which only these validators are seen. */
    public static Faults observing(ValidatorSet validators, BitSet observed) {
        Faults faults = none(validators);
        faults.unobserved.set(0, validators.size());
        faults.unobserved.andNot(observed);
        return faults;
    }

    public static Faults of(ValidatorSet validators, BitSet crashed, BitSet byzantine) {
        return new Faults(validators, (BitSet) crashed.clone(), (BitSet) byzantine.clone());
    }

    /** Each group holds at most its percentage of all stake, and comes as near to it as {@link StakePicker} can. */
    public static Faults choose(
            ValidatorSet validators, BigDecimal crashPercent, BigDecimal byzantinePercent, long seed) {
        List<Integer> candidates = shuffled(validators.size(), new SplittableRandom(seed).split());
        BitSet byzantine = StakePicker.pick(validators, candidates, budget(validators, byzantinePercent));
        candidates.removeIf(byzantine::get);
        return new Faults(
                validators, StakePicker.pick(validators, candidates, budget(validators, crashPercent)), byzantine);
    }

    public boolean isCrashed(int node) {
        return crashed.get(node);
    }

    public boolean isByzantine(int node) {
        return byzantine.get(node);
    }

    /** Running and well behaved. */
    public boolean isCorrect(int node) {
        return !isCrashed(node) && !isByzantine(node) && !unobserved.get(node);
    }

    public boolean observesAll() {
        return unobserved.isEmpty();
    }

    public int[] crashed() {
        return crashed.stream().toArray();
    }

    public int[] byzantine() {
        return byzantine.stream().toArray();
    }

    public int[] correct() {
        return IntStream.range(0, validators.size()).filter(this::isCorrect).toArray();
    }

    public long crashedStake() {
        return crashed.stream().mapToLong(validators::stakeOf).sum();
    }

    public long byzantineStake() {
        return byzantine.stream().mapToLong(validators::stakeOf).sum();
    }

    private static long budget(ValidatorSet validators, BigDecimal percent) {
        return percent.movePointLeft(2)
                .multiply(BigDecimal.valueOf(validators.totalStake()))
                .toBigInteger()
                .longValueExact();
    }

    private static List<Integer> shuffled(int size, SplittableRandom random) {
        List<Integer> order = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            order.add(i);
            Collections.swap(order, i, random.nextInt(i + 1));
        }
        return order;
    }
}
