package dev.afterglow.consensus.node.internal.baseline;

import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.dqs.internal.signature.Falcon;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The public keys of a network whose certificates carry each vote's signature, part by part and in order of signer. */
final class NaiveFalconVerifier extends BaselineVerifier {
    /** Fewer signatures than this are not worth other threads' wake-up. */
    private static final int LEAST_SHARED = 8;

    final Hash network;
    final int threads;

    private final List<VoteKey> keys;

    NaiveFalconVerifier(Hash network, List<VoteKey> keys, int threads) {
        this.network = network;
        this.keys = keys;
        this.threads = threads;
    }

    @Override
    public boolean isSigned(SignedCertificate certificate) {
        if (certificate.signature().length != certificate.votes() * Falcon.SIGNATURE_BYTES) {
            return false;
        }
        ByteReader signatures = new ByteReader(certificate.signature());
        List<Signed> votes = new ArrayList<>();
        for (SignedCertificate.Part part : certificate.parts()) {
            part.signers().stream()
                    .forEachOrdered(signer ->
                            votes.add(new Signed(signer, part.statement(), signatures.bytes(Falcon.SIGNATURE_BYTES))));
        }
        return positions(votes).allMatch(i -> isSigned(votes.get(i)));
    }

    boolean[] verify(List<Signed> messages) {
        boolean[] valid = new boolean[messages.size()];
        positions(messages).forEach(i -> valid[i] = isSigned(messages.get(i)));
        return valid;
    }

    private IntStream positions(List<Signed> messages) {
        IntStream positions = IntStream.range(0, messages.size());
        return threads > 1 && messages.size() >= LEAST_SHARED ? positions.parallel() : positions;
    }

    @Override
    boolean isSigned(Signed message) {
        return Falcon.verify(
                keys.get(message.signer()).bytes(),
                Baseline.messageOf(network, message.statement()),
                message.signature());
    }
}
