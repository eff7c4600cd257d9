package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.KeyLayout;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.adversary.RepeatingKeys;
import java.util.List;
import java.util.stream.IntStream;

/** The node's own signatures and coding. Every message is also written to bytes and read back. */
final class RealCryptography implements Cryptography {
    /** The quickest that fits a datagram. */
    private static final int WINTERNITZ = 64;

    private final EpochWire wire;
    private final List<Identity> identities;

    RealCryptography(TrialPlan plan) {
        this.wire = new EpochWire(plan.parameters(plan.lineup(0), 0, 0));
        this.identities = IntStream.range(0, plan.size())
                .mapToObj(host -> Identity.fromSeed(new Hash(host, 0, 0, 0).toBytes()))
                .toList();
    }

    @Override
    public Kit kit(Term term, int validator, boolean secondBatches) {
        ScheduledKeys keys = keysOf(term, validator);
        Keys signing =
                term.lineup.byzantine.get(validator) ? new RepeatingKeys(keys, () -> keysOf(term, validator)) : keys;
        return new Kit(signing, index -> generate(keys, index), new ShredCoder());
    }

    @Override
    public Event.InEpoch carry(Event.InEpoch message) {
        return throughBytes(wire, message);
    }

    static Event.InEpoch throughBytes(EpochWire wire, Event.InEpoch message) {
        if (message.event() instanceof Event.Received received) {
            return wire.decodeDatagram(received.peer(), wire.encode(message.epoch(), received.datagram()));
        }
        Event.Streamed streamed = (Event.Streamed) message.event();
        return wire.decodeStream(streamed.peer(), wire.encode(message.epoch(), streamed.message()));
    }

    private ScheduledKeys keysOf(Term term, int validator) {
        Parameters parameters = term.parameters;
        Scheme scheme = parameters.approvals() == Parameters.Approvals.BY_REFERENCE ? Scheme.WOTS : Scheme.WOTS_FULL;
        int version = parameters.stampsBlocks() ? Genesis.NEWEST_VERSION : 1;
        KeySchedule schedule = KeyLayout.schedule(
                        version, term.keyDomain, scheme, WINTERNITZ, parameters.batchSlots(), parameters.maxSlices())
                .assigned((signer, slot) -> slot > 0 && parameters.schedule().leader(slot) == signer)
                .build();
        List<PublicIdentity> members = term.lineup
                .hosts()
                .mapToObj(host -> identities.get(host).publicIdentity())
                .toList();
        return new ScheduledKeys(schedule, members, validator, identities.get(term.lineup.hostOf(validator)), 1);
    }

    private static KeyBatch generate(ScheduledKeys keys, long index) {
        try {
            return keys.generate(index, () -> {});
        } catch (InterruptedException e) {
            throw new AssertionError("nothing sleeps here", e);
        }
    }
}
