package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Wire;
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

    private final TrialPlan plan;
    private final KeySchedule schedule;
    private final List<Identity> identities;
    private final List<PublicIdentity> publicIdentities;

    RealCryptography(TrialPlan plan) {
        Parameters parameters = plan.parameters;
        Scheme scheme = parameters.approvals() == Parameters.Approvals.BY_REFERENCE ? Scheme.WOTS : Scheme.WOTS_FULL;
        this.plan = plan;
        this.schedule = KeyLayout.schedule(
                        Genesis.NEWEST_VERSION,
                        parameters.genesis().hash(),
                        scheme,
                        WINTERNITZ,
                        parameters.batchSlots(),
                        parameters.maxSlices())
                .assigned((validator, slot) -> slot > 0 && parameters.schedule().leader(slot) == validator)
                .build();
        this.identities = IntStream.range(0, plan.size())
                .mapToObj(validator -> Identity.fromSeed(new Hash(validator, 0, 0, 0).toBytes()))
                .toList();
        this.publicIdentities =
                identities.stream().map(Identity::publicIdentity).toList();
    }

    @Override
    public Kit kit(int validator, boolean secondBatches) {
        ScheduledKeys keys = keysOf(validator);
        Keys signing = plan.byzantine.get(validator) ? new RepeatingKeys(keys, () -> keysOf(validator)) : keys;
        return new Kit(signing, index -> generate(keys, index), new ShredCoder());
    }

    @Override
    public Event carry(Event message) {
        return throughBytes(message);
    }

    static Event throughBytes(Event message) {
        if (message instanceof Event.Received received) {
            return new Event.Received(
                    received.peer(), Wire.decodeDatagram(received.peer(), Wire.encode(received.datagram())));
        }
        Event.Streamed streamed = (Event.Streamed) message;
        return new Event.Streamed(streamed.peer(), Wire.decodeStream(Wire.encode(streamed.message())));
    }

    private ScheduledKeys keysOf(int validator) {
        return new ScheduledKeys(schedule, publicIdentities, validator, identities.get(validator), 1);
    }

    private static KeyBatch generate(ScheduledKeys keys, long index) {
        try {
            return keys.generate(index, () -> {});
        } catch (InterruptedException e) {
            throw new AssertionError("nothing sleeps here", e);
        }
    }
}
