package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Peer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Keeps the members of the previous, current and next sets as the transport's peers, as of the latest epoch whose sets are
 * fixed. For one thread at a time.
 *
 * <p>A member keeps its link number for as long as it stays in the circle. The core may be one epoch behind that latest
 * one or one ahead, so the links of any run that can still finalize stay as the core first heard of them.
 */
public final class Circle {
    private final Genesis genesis;
    private final PublicIdentity self;
    private final Transport transport;
    private final Function<Validator, Peer> peerOf;
    private final BiFunction<Parameters, Roster, Setup> setups;

    private long epoch;
    private List<Roster> sets;

    /** Takes a transport that has the set of genesis, where each member is reached, and what makes a run's core. */
    public Circle(
            Genesis genesis,
            PublicIdentity self,
            Transport transport,
            Function<Validator, Peer> peerOf,
            BiFunction<Parameters, Roster, Setup> setups) {
        this.genesis = genesis;
        this.self = self;
        this.transport = transport;
        this.peerOf = peerOf;
        this.setups = setups;
        this.sets = List.of(genesis.roster(), genesis.roster(), genesis.roster());
    }

    /** Takes an epoch's fixed sets, and returns them as news for the core. The peers change only for a later epoch. */
    Event.SetsKnown learn(long number, Roster current, Roster next) {
        if (number > epoch) {
            List<Roster> earlier = sets;
            epoch = number;
            sets = List.of(current, next, earlier.get(0));
            if (!sets.equals(earlier)) {
                transport.setPeers(peers());
            }
        }
        return new Event.SetsKnown(number, members(current), members(next));
    }

    Members members(Roster roster) {
        return new Members(genesis, roster, roster.numberOf(self), transport, setups);
    }

    /** The current set comes first, by stake, since a flush serves peers in this order. Its addresses count. */
    private List<Peer> peers() {
        Map<PublicIdentity, Validator> members = new LinkedHashMap<>();
        for (Roster set : sets) {
            for (int rank = 0; rank < set.size(); rank++) {
                Validator member = set.members().get(set.stakes().atRank(rank));
                members.putIfAbsent(member.identity(), member);
            }
        }
        return members.values().stream().map(peerOf).toList();
    }
}
