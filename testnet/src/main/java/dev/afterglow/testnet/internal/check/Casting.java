package dev.afterglow.testnet.internal.check;

import dev.afterglow.dqs.ValidatorSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Draws a trial's validator sets from one pool of hosts. A host has one role for good, and each set is cast so that the
 * byzantine and the impaired stay within their bounds in it.
 */
final class Casting {
    enum Role {
        LIVE,
        BYZANTINE,

        /** Correct, but of no use to the others: crashed, without its journal, or with a wrong clock. */
        IMPAIRED
    }

    /** A crowd in each of several sets would take most of the search's time. */
    private static final int MOST_IN_LATER_SET = 9;

    /** By host. */
    final List<Role> roles = new ArrayList<>();

    private final Options options;
    private final RandomGenerator random;
    private final boolean impairs;

    Casting(Options options, boolean impairs, RandomGenerator random) {
        this.options = options;
        this.impairs = impairs;
        this.random = random;
    }

    /** Casts the genesis set, whose numbers are those of its hosts. */
    Lineup first(Stakes stakes) {
        return cast(stakes, host -> false);
    }

    /** Casts a set from the hosts that pass the test, and from new ones where those do not suffice. */
    Lineup another(IntPredicate available) {
        Stakes stakes = Stakes.draw(options, random);
        while (stakes.validators().size() > MOST_IN_LATER_SET) {
            stakes = Stakes.draw(options, random);
        }
        return cast(stakes, available);
    }

    private Lineup cast(Stakes stakes, IntPredicate available) {
        BitSet impaired = impairs ? chooseImpaired(stakes) : new BitSet();
        BitSet taken = new BitSet();
        int[] hosts = new int[stakes.validators().size()];
        for (int validator = 0; validator < hosts.length; validator++) {
            Role role = stakes.byzantine().get(validator)
                    ? Role.BYZANTINE
                    : impaired.get(validator) ? Role.IMPAIRED : Role.LIVE;
            int[] fit = IntStream.range(0, roles.size())
                    .filter(host -> roles.get(host) == role && !taken.get(host) && available.test(host))
                    .toArray();
            hosts[validator] = fit.length == 0 ? roles.size() : fit[random.nextInt(fit.length)];
            if (fit.length == 0) {
                roles.add(role);
            }
            taken.set(hosts[validator]);
        }
        return new Lineup(stakes, hosts);
    }

    private BitSet chooseImpaired(Stakes stakes) {
        ValidatorSet validators = stakes.validators();
        BitSet impaired = new BitSet();
        long room = validators.totalStake() / 5;
        int first = random.nextInt(validators.size());
        for (int i = 0; i < validators.size(); i++) {
            int validator = (first + i) % validators.size();
            if (!stakes.byzantine().get(validator) && validators.stakeOf(validator) <= room) {
                impaired.set(validator);
                room -= validators.stakeOf(validator);
            }
        }
        return impaired;
    }
}
