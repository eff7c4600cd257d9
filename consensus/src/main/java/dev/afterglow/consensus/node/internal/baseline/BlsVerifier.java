package dev.afterglow.consensus.node.internal.baseline;

import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/**
 * The public keys of a BLS network. A vote key is:
 *
 * <pre>BLS key(96) its proof of possession(48) Ed25519 key for slices(32)</pre>
 */
final class BlsVerifier extends BaselineVerifier {
    private static final int SLICE_KEY_AT = Bls.PUBLIC_KEY_BYTES + Bls.SIGNATURE_BYTES;

    static final int VOTE_KEY_BYTES = SLICE_KEY_AT + Ed25519.PUBLIC_KEY_SIZE;

    final Hash network;

    private final List<Bls.PublicKey> voteKeys = new ArrayList<>();
    private final List<Ed25519.PublicPoint> sliceKeys = new ArrayList<>();

    /** Checks every proof of possession. A key without one could be chosen to cancel the others, and sign for all. */
    BlsVerifier(Hash network, List<VoteKey> keys) {
        this.network = network;
        for (VoteKey listed : keys) {
            byte[] bytes = listed.bytes();
            Bls.PublicKey voteKey = Bls.PublicKey.proven(
                    Arrays.copyOf(bytes, Bls.PUBLIC_KEY_BYTES),
                    Arrays.copyOfRange(bytes, Bls.PUBLIC_KEY_BYTES, SLICE_KEY_AT));
            Ed25519.PublicPoint sliceKey = Ed25519.validatePublicKeyPartialExport(bytes, SLICE_KEY_AT);
            if (voteKey == null || sliceKey == null) {
                throw new InputException("genesis is not safe to use: the vote key of validator " + voteKeys.size()
                        + (voteKey == null ? " has no valid proof of possession" : " has no valid Ed25519 key"));
            }
            voteKeys.add(voteKey);
            sliceKeys.add(sliceKey);
        }
    }

    @Override
    public boolean isSigned(SignedCertificate certificate) {
        Bls.Signature signature = Bls.Signature.decode(certificate.signature());
        return signature != null
                && Bls.verify(
                        signature,
                        certificate.parts().stream()
                                .map(part -> claim(part.statement(), part.signers().stream()))
                                .toList());
    }

    @Override
    boolean isSigned(Signed message) {
        if (message.kind() != Kind.SLICE) {
            Bls.Signature signature = Bls.Signature.decode(message.signature());
            return signature != null && isSumOf(List.of(message), signature);
        }
        byte[] signed = Baseline.messageOf(network, message.statement());
        return message.signature().length == Ed25519.SIGNATURE_SIZE
                && Ed25519.verify(message.signature(), 0, sliceKeys.get(message.signer()), signed, 0, signed.length);
    }

    /** Tells whether this is the sum of true signatures by the signers of these votes, which all say the same. */
    boolean isSumOf(List<Signed> votes, Bls.Signature sum) {
        return Bls.verify(
                sum, List.of(claim(votes.get(0).statement(), votes.stream().mapToInt(Signed::signer))));
    }

    private Bls.Claim claim(Statement statement, IntStream signers) {
        return new Bls.Claim(
                Baseline.messageOf(network, statement),
                signers.mapToObj(voteKeys::get).toList());
    }
}
