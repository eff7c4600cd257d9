package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.testnet.internal.adversary.Tactic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The network of one trial, and the kinds of trouble that it gets. Each trial has only some, so that none drowns the rest. */
final class TrialPlan {
    static final long DELTA = Parameters.DEFAULT_DELTA.toNanos();
    static final Hash NETWORK = Hash.ZERO;
    static final BlockId GENESIS = Block.genesis(NETWORK).id();

    /** The true time at which every trial begins. */
    static final long START_MILLIS = 1_800_000_000_000L;

    private static final int MAX_SLICES = 4;
    private static final int PLANNED_RUNS = 8;

    /** What ails the impaired hosts. */
    enum Ailment {
        NONE,
        CRASH,
        LOST_JOURNAL,
        RECOVERY,

        /** The byzantine hosts' clocks are ahead too, so that together they can call for fallback votes. */
        CLOCK_AHEAD,
        CLOCK_BEHIND
    }

    final ChainRules rules;
    final long slotNanos;
    final long minSlotNanos;
    final Parameters.Approvals approvals;
    final Set<Tactic> tactics = EnumSet.noneOf(Tactic.class);
    final Ailment ailment;

    /** Whether nothing at all goes wrong, so that a handover must be smooth. */
    final boolean calm;

    /** Whether each byzantine validator is two correct replicas, in place of one that follows the tactics. */
    final boolean twins;

    final boolean twoKeyBatches;

    /** Whether a validator is away for longer than the look-ahead and its published keys last, or for many runs. */
    final boolean longAbsence;

    /** Whether clients send transactions, and correct validators run their mempools. */
    final boolean transactions;

    /** When the network heals for good. */
    final long gst;

    /** Seeds the schedules and the ploys of all runs. */
    final long seed;

    private final int batchSlots;
    private final List<Casting.Role> roles;

    /** The sets of the runs in turn, and then again from the first. */
    private final List<Lineup> lineups = new ArrayList<>();

    TrialPlan(Options options, RandomGenerator random) {
        rules = drawRules(options, random);
        calm = hasShortEpochs() && options.byzantinePercent().isEmpty() && random.nextInt(32) == 0;
        Options casted = calm ? new Options(OptionalInt.of(0), options.realCryptography()) : options;
        Stakes stakes = Stakes.draw(casted, random);
        slotNanos = Duration.ofMillis(oneOf(random, 200, 400, 400, 400, 1000)).toNanos();
        batchSlots = oneOf(random, 6, 8, 16, options.realCryptography() ? 16 : 256);
        approvals = approvals(options, random);
        twins = !stakes.byzantine().isEmpty() && random.nextInt(6) == 0;
        twoKeyBatches = twins && !options.realCryptography() && !sendsCertificates() && random.nextBoolean();
        ailment = twins || calm || random.nextInt(3) > 0 ? Ailment.NONE : drawAilment(random);

        Casting casting = new Casting(casted, ailment != Ailment.NONE, random);
        lineups.add(casting.first(stakes));
        if (rules.hasEpochs()) {
            drawLaterSets(casting, random);
        }
        roles = List.copyOf(casting.roles);
        drawTactics(random);

        seed = random.nextLong();
        transactions = random.nextBoolean();
        minSlotNanos = transactions && !calm && random.nextInt(4) == 0 ? slotNanos / oneOf(random, 4, 40) : 0;
        longAbsence = !options.realCryptography()
                && !calm
                && random.nextInt(hasShortEpochs() && rules.epochSlots() <= 2 * Window.SLOTS ? 12 : 64) == 0;
        if (longAbsence) {
            gst = (hasShortEpochs() ? 4 * rules.epochSlots() : 2 * Parameters.LOOK_AHEAD) * slotNanos;
        } else {
            gst = calm || random.nextInt(5) == 0 ? 0 : random.nextLong(oneOf(random, 20, 30, 60) * DELTA);
        }
    }

    /** Returns the number of hosts, without second twins. */
    int size() {
        return roles.size();
    }

    boolean isByzantine(int host) {
        return roles.get(host) == Casting.Role.BYZANTINE;
    }

    boolean isImpaired(int host) {
        return roles.get(host) == Casting.Role.IMPAIRED;
    }

    /** Tells whether a host is correct, and in working order once the network has healed. */
    boolean isLive(int host) {
        return roles.get(host) == Casting.Role.LIVE;
    }

    boolean sendsCertificates() {
        return approvals == Parameters.Approvals.NONE;
    }

    /** Tells whether every trial of this plan should see handovers. */
    boolean hasShortEpochs() {
        return rules.hasEpochs() && rules.epochSlots() <= 4 * Window.SLOTS;
    }

    /** Returns the set of the run that has this many before it. */
    Lineup lineup(int runsBefore) {
        return lineups.get(runsBefore % lineups.size());
    }

    Lineup lineupOf(Roster roster) {
        return lineups.stream()
                .filter(lineup -> lineup.roster.equals(roster))
                .findFirst()
                .orElseThrow();
    }

    Parameters parameters(Lineup lineup, long epoch, long scheduleSeed) {
        return new Parameters(
                lineup.validators,
                GENESIS,
                scheduleSeed,
                Duration.ofNanos(slotNanos),
                Parameters.DEFAULT_DELTA,
                batchSlots,
                MAX_SLICES,
                approvals,
                rules.hasCheckpoints(),
                rules,
                epoch);
    }

    static long deltas(double count) {
        return (long) (count * DELTA);
    }

    static int oneOf(RandomGenerator random, int... options) {
        return options[random.nextInt(options.length)];
    }

    List<String> describe() {
        return List.of(
                "hosts "
                        + IntStream.range(0, size())
                                .mapToObj(host -> "h" + host + " " + Coverage.words(roles.get(host)))
                                .collect(Collectors.joining(", ")),
                "byzantine " + (twins ? "as twins" : "using " + tactics) + ", impaired by " + Coverage.words(ailment),
                (rules.hasCheckpoints() ? "epochs of " + rules.epochSlots() + " slots" : "version 1") + ", slots of "
                        + minSlotNanos / 1_000_000 + " to " + slotNanos / 1_000_000 + " ms, key batches of "
                        + batchSlots
                        + ", approvals " + approvals + ", GST at " + gst / 1_000_000 + " ms");
    }

    private static ChainRules drawRules(Options options, RandomGenerator random) {
        if (options.baseline() == null && random.nextInt(5) == 0) {
            return ChainRules.VERSION_1;
        }
        int epochSlots = options.baseline() == null ? oneOf(random, 4, 4, 4, 8, 8, 8, 12, 16, 64) : 0;
        return new ChainRules(START_MILLIS, oneOf(random, 1000, 10_000), Window.SLOTS, epochSlots);
    }

    private Ailment drawAilment(RandomGenerator random) {
        Ailment drawn = Ailment.values()[oneOf(random, 1, 1, 1, 2, 3, 3, 4, 4, 5)];
        // Version 1 has no block time, and a node without its journal does not start there.
        return rules.hasCheckpoints() || drawn == Ailment.RECOVERY ? drawn : Ailment.CRASH;
    }

    /** The trial joins a chain in its course, so already its second run may have another set. */
    private void drawLaterSets(Casting casting, RandomGenerator random) {
        List<Lineup> choices = new ArrayList<>(lineups);
        int variety = random.nextInt(6);
        if (variety > 0) {
            choices.add(casting.another(host -> variety > 1));
        }
        if (variety % 2 == 1) {
            choices.add(casting.another(host -> true));
        }
        while (lineups.size() < PLANNED_RUNS) {
            int last = choices.indexOf(lineups.get(lineups.size() - 1));
            lineups.add(choices.get((last + oneOf(random, 0, 1, 1, 1, 2)) % choices.size()));
        }
    }

    private void drawTactics(RandomGenerator random) {
        for (Tactic tactic : Tactic.values()) {
            if (!twins
                    && roles.contains(Casting.Role.BYZANTINE)
                    && tactic.applies(sendsCertificates())
                    && random.nextInt(5) < 3) {
                tactics.add(tactic);
            }
        }
        // Progress with a further 20% down is promised only if no leader equivocates.
        if (ailment != Ailment.NONE) {
            tactics.remove(Tactic.EQUIVOCATION);
        }
    }

    private static Parameters.Approvals approvals(Options options, RandomGenerator random) {
        if (options.baseline() != null) {
            return Parameters.Approvals.NONE;
        }
        return random.nextInt(5) == 0 ? Parameters.Approvals.NAMED : Parameters.Approvals.BY_REFERENCE;
    }
}
