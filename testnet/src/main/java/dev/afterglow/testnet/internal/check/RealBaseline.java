package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.baseline.VoteKey;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;
import java.util.stream.IntStream;

/** A baseline's own signatures, with the node's coding and wire bytes. */
final class RealBaseline implements Cryptography {
    private final Baseline baseline;
    private final EpochWire wire;
    private final List<Identity> identities;
    private final List<VoteKey> voteKeys;

    RealBaseline(TrialPlan plan, Baseline baseline) {
        this.baseline = baseline;
        this.wire = new EpochWire(plan.parameters(plan.lineup(0), 0, 0));
        this.identities = IntStream.range(0, plan.size())
                .mapToObj(validator -> Identity.fromSeed(new Hash(validator, 0, 0, 0).toBytes()))
                .toList();
        this.voteKeys = identities.stream().map(baseline::voteKeyOf).toList();
    }

    @Override
    public Kit kit(Term term, int validator, boolean secondBatches) {
        return new Kit(
                baseline.keys(term.keyDomain, voteKeys, validator, identities.get(validator), 1), new ShredCoder());
    }

    @Override
    public Event.InEpoch carry(Event.InEpoch message) {
        return RealCryptography.throughBytes(wire, message);
    }
}
