package dev.afterglow.consensus.node.internal.baseline;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.internal.signature.Falcon;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The ways in which a node can run Alpenglow as published. All secrets follow from the identity's seed. */
public enum Baseline {
    /** Votes add up to one 48-byte signature, and slices are signed with Ed25519. Not post-quantum. */
    BLS(BlsVerifier.VOTE_KEY_BYTES, Bls.PUBLIC_KEY_BYTES),
    /** A certificate carries the Falcon-512 signature of each of its votes. */
    NAIVE_FALCON(Falcon.PUBLIC_KEY_BYTES, Falcon.PUBLIC_KEY_BYTES);

    private final int voteKeyBytes;

    /** How many of those bytes are the key that votes are verified with. */
    private final int votingBytes;

    Baseline(int voteKeyBytes, int votingBytes) {
        this.voteKeyBytes = voteKeyBytes;
        this.votingBytes = votingBytes;
    }

    public VoteKey voteKeyOf(Identity identity) {
        return this == BLS ? BlsKeys.voteKeyOf(identity) : NaiveFalconKeys.voteKeyOf(identity);
    }

    /** Checks what is quick to check. Whoever copied another's key would have that one's votes count twice. */
    public void requireWellFormed(List<VoteKey> keys) {
        Map<ByteBuffer, Integer> owners = new HashMap<>();
        for (int validator = 0; validator < keys.size(); validator++) {
            byte[] bytes = keys.get(validator).bytes();
            if (bytes.length != voteKeyBytes) {
                throw new IllegalArgumentException("the vote key of validator " + validator + " has " + bytes.length
                        + " bytes, not " + voteKeyBytes);
            }
            Integer owner = owners.putIfAbsent(ByteBuffer.wrap(bytes, 0, votingBytes), validator);
            if (owner != null) {
                throw new IllegalArgumentException(
                        "validators " + owner + " and " + validator + " have the same vote key");
            }
        }
    }

    /** Returns what checks proofs and evidence. Throws {@link InputException} if a key is not to be trusted. */
    public AttestationVerifier verifier(Hash network, List<VoteKey> keys) {
        return this == BLS ? new BlsVerifier(network, keys) : new NaiveFalconVerifier(network, keys, 1);
    }

    /** Returns one node's keys. Throws {@link InputException} if a key is not to be trusted, or its own is another. */
    public Keys keys(Hash network, List<VoteKey> keys, int self, Identity identity, int threads) {
        if (!voteKeyOf(identity).equals(keys.get(self))) {
            throw new InputException(
                    "genesis lists a vote key for validator " + self + " that is not that of its identity");
        }
        return this == BLS
                ? new BlsKeys(new BlsVerifier(network, keys), self, identity)
                : new NaiveFalconKeys(new NaiveFalconVerifier(network, keys, threads), self, identity);
    }

    /** Returns what only signs, for a script that speaks for many validators. */
    public Function<Statement, byte[]> signer(Hash network, Identity identity) {
        return this == BLS ? BlsKeys.signer(network, identity) : NaiveFalconKeys.signer(network, identity);
    }

    /** Returns the bytes that are signed. They name no signer, so that the votes of a quorum are on one message. */
    static byte[] messageOf(Hash network, Statement statement) {
        ByteWriter out = new ByteWriter().hash(network);
        statement.shared().write(out);
        return out.toBytes();
    }

    static byte[] secretOf(Identity identity, String purpose) {
        return Hash.of(("afterglow baseline " + purpose).getBytes(US_ASCII), identity.seed())
                .toBytes();
    }
}
