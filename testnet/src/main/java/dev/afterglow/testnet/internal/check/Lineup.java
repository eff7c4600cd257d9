package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One validator set of a trial: which host holds each of its numbers, and with what stake. */
final class Lineup {
    private static final int MOST_HOSTS = Integer.SIZE;

    /** Nothing is signed with these, so any bytes will do. */
    private static final List<PublicIdentity> IDENTITIES = IntStream.range(0, MOST_HOSTS)
            .mapToObj(host -> PublicIdentity.of(Arrays.copyOf(new byte[] {(byte) host}, PublicIdentity.BYTES)))
            .toList();

    final ValidatorSet validators;
    final Roster roster;

    /** By validator number. */
    final BitSet byzantine;

    private final int[] hosts;
    private final int[] numbers = new int[MOST_HOSTS];

    Lineup(Stakes stakes, int[] hosts) {
        this.validators = stakes.validators();
        this.byzantine = stakes.byzantine();
        this.hosts = hosts;
        Arrays.fill(numbers, Membership.NONE);
        List<Validator> members = new ArrayList<>();
        for (int validator = 0; validator < hosts.length; validator++) {
            numbers[hosts[validator]] = validator;
            members.add(new Validator(IDENTITIES.get(hosts[validator]), validators.stakeOf(validator), ""));
        }
        this.roster = new Roster(members);
    }

    int size() {
        return hosts.length;
    }

    int hostOf(int validator) {
        return hosts[validator];
    }

    /** Returns a host's number in this set, or {@link Membership#NONE}. */
    int numberOf(int host) {
        return numbers[host];
    }

    boolean has(int host) {
        return numbers[host] != Membership.NONE;
    }

    IntStream hosts() {
        return IntStream.of(hosts);
    }

    @Override
    public String toString() {
        return IntStream.range(0, size())
                .mapToObj(validator -> "v" + validator + "=h" + hosts[validator] + ":" + validators.stakeOf(validator))
                .collect(Collectors.joining(" "));
    }
}
