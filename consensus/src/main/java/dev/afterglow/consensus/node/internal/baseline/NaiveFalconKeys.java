package dev.afterglow.consensus.node.internal.baseline;

import dev.afterglow.consensus.core.internal.LongTermKeys;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.internal.signature.Falcon;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;
import java.util.function.Function;

/** One node's keys where a certificate is no more than its votes' Falcon-512 signatures. */
final class NaiveFalconKeys extends LongTermKeys {
    private static final long TYPICAL_VERIFICATION_NANOS = 50_000;

    private final NaiveFalconVerifier verifier;
    private final Function<Statement, byte[]> signer;

    NaiveFalconKeys(NaiveFalconVerifier verifier, int self, Identity identity) {
        super(self);
        this.verifier = verifier;
        this.signer = signer(verifier.network, identity);
    }

    static VoteKey voteKeyOf(Identity identity) {
        return new VoteKey(secret(identity).publicKey());
    }

    static Function<Statement, byte[]> signer(Hash network, Identity identity) {
        Falcon secret = secret(identity);
        return statement -> secret.sign(Baseline.messageOf(network, statement));
    }

    @Override
    public byte[] sign(Statement statement) {
        return signer.apply(statement);
    }

    @Override
    public boolean[] verify(List<Signed> messages) {
        return verifier.verify(messages);
    }

    @Override
    public long nanosPerVerification() {
        return TYPICAL_VERIFICATION_NANOS / verifier.threads;
    }

    @Override
    public byte[] aggregate(List<Signed> votes) {
        ByteWriter out = new ByteWriter();
        votes.forEach(vote -> out.bytes(vote.signature()));
        return out.toBytes();
    }

    @Override
    public boolean isSigned(SignedCertificate certificate) {
        return verifier.isSigned(certificate);
    }

    @Override
    public int findForged(List<Attested> messages) {
        return verifier.findForged(messages);
    }

    private static Falcon secret(Identity identity) {
        return new Falcon(Baseline.secretOf(identity, "falcon"));
    }
}
