package dev.afterglow.consensus.node.internal.baseline;

import dev.afterglow.consensus.core.internal.Bisection;
import dev.afterglow.consensus.core.internal.LongTermKeys;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/** One node's keys under BLS. A quorum of votes costs one pairing check, unless some are false. For one thread. */
final class BlsKeys extends LongTermKeys {
    private final BlsVerifier verifier;
    private final Function<Statement, byte[]> signer;

    /** By slot. Decoding a signature takes a square root, and a vote goes into up to three sums. */
    private final NavigableMap<Long, Map<byte[], Bls.Signature>> decoded = new TreeMap<>();

    BlsKeys(BlsVerifier verifier, int self, Identity identity) {
        super(self);
        this.verifier = verifier;
        this.signer = signer(verifier.network, identity);
    }

    static VoteKey voteKeyOf(Identity identity) {
        Bls.Secret secret = voteSecret(identity);
        return new VoteKey(new ByteWriter()
                .bytes(secret.publicKey())
                .bytes(secret.proofOfPossession())
                .bytes(sliceSecret(identity).generatePublicKey().getEncoded())
                .toBytes());
    }

    static Function<Statement, byte[]> signer(Hash network, Identity identity) {
        Bls.Secret votes = voteSecret(identity);
        Ed25519PrivateKeyParameters slices = sliceSecret(identity);
        return statement -> {
            byte[] message = Baseline.messageOf(network, statement);
            if (statement.kind() != Kind.SLICE) {
                return votes.sign(message);
            }
            byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
            slices.sign(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
            return signature;
        };
    }

    @Override
    public byte[] sign(Statement statement) {
        return signer.apply(statement);
    }

    @Override
    public boolean verifiesAsOne() {
        return true;
    }

    @Override
    public boolean[] verify(List<Signed> messages) {
        return Bisection.verify(messages, this::holdTogether);
    }

    @Override
    public byte[] aggregate(List<Signed> votes) {
        return Objects.requireNonNull(sum(votes), "verified votes are points").encoded();
    }

    @Override
    public boolean isSigned(SignedCertificate certificate) {
        return verifier.isSigned(certificate);
    }

    @Override
    public int findForged(List<Attested> messages) {
        return verifier.findForged(messages);
    }

    @Override
    public void forgetBelow(long slot) {
        decoded.headMap(slot).clear();
    }

    private boolean holdTogether(List<Signed> group) {
        if (group.get(0).kind() == Kind.SLICE) {
            return group.stream().allMatch(verifier::isSigned);
        }
        Bls.Signature sum = sum(group);
        return sum != null && verifier.isSumOf(group, sum);
    }

    /** Returns null if one of the signatures is no point. */
    private Bls.@Nullable Signature sum(List<Signed> votes) {
        Map<byte[], Bls.Signature> known =
                decoded.computeIfAbsent(votes.get(0).slot(), slot -> new IdentityHashMap<>());
        List<Bls.Signature> signatures = new ArrayList<>(votes.size());
        for (Signed vote : votes) {
            Bls.Signature signature = known.computeIfAbsent(vote.signature(), Bls.Signature::decode);
            if (signature == null) {
                return null;
            }
            signatures.add(signature);
        }
        return Bls.Signature.sum(signatures);
    }

    private static Bls.Secret voteSecret(Identity identity) {
        return new Bls.Secret(Baseline.secretOf(identity, "bls votes"));
    }

    private static Ed25519PrivateKeyParameters sliceSecret(Identity identity) {
        return new Ed25519PrivateKeyParameters(Baseline.secretOf(identity, "bls slices"));
    }
}
