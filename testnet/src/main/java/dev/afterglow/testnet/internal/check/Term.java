package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.adversary.Coalition;
import dev.afterglow.testnet.internal.sim.Fingerprint;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** One set in one epoch, and all that is known of its run. A term that an overshoot skips never has one. */
final class Term {
    static final long NOT_ENTERED = Long.MAX_VALUE;

    final long epoch;
    final Lineup lineup;
    final Parameters parameters;
    final Bounds bounds;
    final Coalition coalition;

    /** What the term's keys are derived under, as a node would work it out. */
    final Hash keyDomain;

    final Signatures signatures;
    final Chain chain;

    /** By validator: when its present process began to vote in this run. */
    final long[] enteredAt;

    /** Whether any host has made the handover. */
    boolean ended;

    Term(World world, Lineup lineup, long epoch) {
        TrialPlan plan = world.plan;
        RandomGenerator random = new SplittableRandom(Fingerprint.mix(plan.seed, epoch));
        this.epoch = epoch;
        this.lineup = lineup;
        this.parameters = plan.parameters(lineup, epoch, scheduleSeed(plan, random));
        this.bounds = new Bounds(parameters);
        this.coalition = new Coalition(parameters, lineup.byzantine, plan.tactics, random.nextLong());
        this.keyDomain = lineup.roster.epochId(TrialPlan.NETWORK, epoch);
        this.signatures = new Signatures(parameters, world.log);
        this.chain = new Chain(world.headers, world.log);
        this.enteredAt = new long[lineup.size()];
        Arrays.fill(enteredAt, NOT_ENTERED);
    }

    int leaderOf(long slot) {
        return lineup.hostOf(parameters.schedule().leader(slot));
    }

    /** Picks the hosts of one side: members up to the edge of a threshold, and any of the others. */
    BitSet split(int hosts, RandomGenerator random) {
        BitSet members = coalition.splitAtAnEdge(random);
        BitSet side = new BitSet();
        for (int host = 0; host < hosts; host++) {
            side.set(host, lineup.has(host) ? members.get(lineup.numberOf(host)) : random.nextBoolean());
        }
        return side;
    }

    /** Trials are short, so most get a byzantine leader early on. A short run often has one around its end. */
    private long scheduleSeed(TrialPlan plan, RandomGenerator random) {
        long length = plan.rules.epochSlots();
        long windows = plan.hasShortEpochs() ? length / Window.SLOTS + 1 : 4;
        long slot = epoch * length + 1 + random.nextLong(windows) * Window.SLOTS;
        long seed = random.nextLong();
        for (int tries = plan.hasShortEpochs() ? 2 : 8;
                tries > 0 && !lineup.byzantine.get(new Schedule(lineup.validators, seed).leader(slot));
                tries--) {
            seed = random.nextLong();
        }
        return seed;
    }
}
