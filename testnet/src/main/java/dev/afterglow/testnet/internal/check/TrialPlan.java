package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.adversary.Coalition;
import dev.afterglow.testnet.internal.adversary.Tactic;
import java.time.Duration;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The network of one trial, and the kinds of trouble that it gets. Each trial has only some, so that none drowns the rest. */
final class TrialPlan {
    static final long DELTA = Parameters.DEFAULT_DELTA.toNanos();

    private static final int MAX_SLICES = 4;
    private static final BlockId GENESIS = Block.genesis(Hash.ZERO).id();

    final Parameters parameters;
    final Bounds bounds;
    final Coalition coalition;
    final Set<Tactic> tactics = EnumSet.noneOf(Tactic.class);
    final BitSet byzantine;

    /** Whether each byzantine validator is two correct replicas, in place of one that follows the tactics. */
    final boolean twins;

    final boolean twoKeyBatches;

    /** The correct validators that the second twins talk to. */
    final BitSet secondSide;

    final BitSet crashedForGood = new BitSet();

    /** Whether a validator is away for longer than the look-ahead and its published keys last. */
    final boolean longAbsence;

    /** Whether clients send transactions, and correct validators run their mempools. */
    final boolean transactions;

    /** When the network heals for good. */
    final long gst;

    TrialPlan(Options options, RandomGenerator random) {
        Stakes stakes = Stakes.draw(options, random);
        byzantine = stakes.byzantine();
        parameters = new Parameters(
                stakes.validators(),
                GENESIS,
                scheduleSeed(stakes, random),
                Duration.ofMillis(oneOf(random, 200, 400, 400, 400, 1000)),
                Parameters.DEFAULT_DELTA,
                oneOf(random, 6, 8, 16, options.realCryptography() ? 16 : 256),
                MAX_SLICES,
                approvals(options, random));
        bounds = new Bounds(parameters);
        twins = !byzantine.isEmpty() && random.nextInt(6) == 0;
        twoKeyBatches = twins && !options.realCryptography() && !parameters.sendsCertificates() && random.nextBoolean();
        for (Tactic tactic : Tactic.values()) {
            if (!twins
                    && !byzantine.isEmpty()
                    && tactic.applies(parameters.sendsCertificates())
                    && random.nextInt(5) < 3) {
                tactics.add(tactic);
            }
        }
        // Progress with a further 20% crashed is promised only if no leader equivocates.
        if (!twins && random.nextInt(3) == 0) {
            tactics.remove(Tactic.EQUIVOCATION);
            chooseCrashed(random);
        }
        coalition = new Coalition(parameters, byzantine, tactics, random.nextLong());
        secondSide = coalition.splitAtAnEdge(random);
        transactions = random.nextBoolean();
        longAbsence = !options.realCryptography() && random.nextInt(64) == 0;
        gst = longAbsence
                ? 2 * Parameters.LOOK_AHEAD * parameters.slotNanos()
                : random.nextInt(5) == 0 ? 0 : random.nextLong(oneOf(random, 20, 30, 60) * DELTA);
    }

    int size() {
        return parameters.validators().size();
    }

    /** Tells whether a validator is correct, and running once the network has healed. */
    boolean isLive(int validator) {
        return !byzantine.get(validator) && !crashedForGood.get(validator);
    }

    static long deltas(double count) {
        return (long) (count * DELTA);
    }

    static int oneOf(RandomGenerator random, int... options) {
        return options[random.nextInt(options.length)];
    }

    List<String> describe() {
        return List.of(
                "stakes "
                        + IntStream.range(0, size())
                                .mapToObj(v ->
                                        "v" + v + "=" + parameters.validators().stakeOf(v))
                                .collect(Collectors.joining(" ")),
                "byzantine " + byzantine
                        + (twins ? " as twins, the second ones with " + secondSide : " using " + tactics)
                        + ", crashed for good " + crashedForGood,
                "slots of " + parameters.slotNanos() / 1_000_000 + " ms, key batches of " + parameters.batchSlots()
                        + ", approvals " + parameters.approvals() + ", GST at " + gst / 1_000_000 + " ms",
                "leaders "
                        + IntStream.range(0, 12)
                                .mapToObj(k -> "v" + parameters.schedule().leader(k * 4L + 1))
                                .collect(Collectors.joining(" "))
                        + " ...");
    }

    private static Parameters.Approvals approvals(Options options, RandomGenerator random) {
        if (options.baseline() != null) {
            return Parameters.Approvals.NONE;
        }
        return random.nextInt(5) == 0 ? Parameters.Approvals.NAMED : Parameters.Approvals.BY_REFERENCE;
    }

    private void chooseCrashed(RandomGenerator random) {
        long room = parameters.validators().totalStake() / 5;
        int first = random.nextInt(size());
        for (int i = 0; i < size(); i++) {
            int validator = (first + i) % size();
            if (!byzantine.get(validator) && parameters.validators().stakeOf(validator) <= room) {
                crashedForGood.set(validator);
                room -= parameters.validators().stakeOf(validator);
            }
        }
    }

    /** Trials are short, so most get a byzantine leader early on. */
    private static long scheduleSeed(Stakes stakes, RandomGenerator random) {
        long slot = 1 + random.nextLong(4) * Window.SLOTS;
        long seed = random.nextLong();
        for (int tries = 0;
                tries < 8 && !stakes.byzantine().get(new Schedule(stakes.validators(), seed).leader(slot));
                tries++) {
            seed = random.nextLong();
        }
        return seed;
    }
}
