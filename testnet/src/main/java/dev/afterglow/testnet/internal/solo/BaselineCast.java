package dev.afterglow.testnet.internal.solo;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.driver.NodeKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;

/** Validators that vote and pass on certificates, where those under DQS approve. */
final class BaselineCast implements Cast {
    private final Baseline baseline;
    private final Hash network;
    private final Parameters parameters;
    private final List<Identity> identities;

    /** Used only to add up votes. */
    private final Keys keys;

    BaselineCast(Baseline baseline, Genesis genesis, List<Identity> identities) {
        this.baseline = baseline;
        this.network = genesis.networkId();
        this.parameters = genesis.parameters();
        this.identities = identities;
        this.keys = NodeKeys.of(genesis, 0, genesis.roster(), identities.get(0), 1);
    }

    @Override
    public Actor actor(int validator) {
        return new Actor(baseline.signer(network, identities.get(validator)), null);
    }

    @Override
    public List<List<Kind>> rounds() {
        return List.of(List.of(Kind.NOTAR), List.of(Kind.FINAL), List.of(), List.of());
    }

    @Override
    public List<List<SignedCertificate>> certificates(BlockId block) {
        return List.of(
                List.of(),
                List.of(certificate(Certificate.Type.NOTAR, block)),
                List.of(certificate(Certificate.Type.FAST_FINAL, block)),
                List.of(certificate(Certificate.Type.FINAL, block)));
    }

    /** Takes the largest validators, as the node itself would. */
    private SignedCertificate certificate(Certificate.Type type, BlockId block) {
        Statement statement = Script.statement(type.vote(), block);
        List<Signed> votes = new ArrayList<>();
        for (long missing = parameters.quorumOf(type); missing > 0; ) {
            int voter = parameters.validators().atRank(votes.size());
            votes.add(new Signed(voter, statement, actor(voter).signer().apply(statement)));
            missing -= parameters.validators().stakeOf(voter);
        }
        keys.forgetBelow(block.slot());
        return SignedCertificate.of(type, votes, keys);
    }
}
