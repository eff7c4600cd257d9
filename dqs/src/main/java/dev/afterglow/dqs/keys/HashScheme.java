package dev.afterglow.dqs.keys;

import static dev.afterglow.dqs.internal.hash.MerkleTree.NODE_BYTES;

import dev.afterglow.dqs.internal.hash.Chains;
import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.dqs.internal.hash.Kernels;
import dev.afterglow.dqs.internal.hash.MerkleTree;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.internal.signature.Wots;
import dev.afterglow.dqs.keys.KeyType.Subtree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * WOTS-TS and preimage keys as the leaves of three Merkle trees. A batch commits to the three roots and publishes the
 * good-case leaves. A signature is the one-time signature, followed by its path unless its leaf is published.
 */
final class HashScheme implements SignatureScheme {
    private static final byte[] NO_PATH = {};

    private final Layout layout;
    private final Winternitz winternitz;
    private final boolean preimages;

    HashScheme(Layout layout, Winternitz winternitz, boolean preimages) {
        this.layout = layout;
        this.winternitz = winternitz;
        this.preimages = preimages;
    }

    @Override
    public int signatureBytes(KeyType type) {
        return oneTimeBytes(type) + (type.subtree() == Subtree.GOOD_CASE ? 0 : layout.pathBytes(type.subtree()));
    }

    @Override
    public int credentialPathBytes(KeyType type) {
        return type.subtree() == Subtree.GOOD_CASE ? layout.pathBytes(Subtree.GOOD_CASE) : 0;
    }

    @Override
    public int commitmentBytes() {
        return Subtree.values().length * NODE_BYTES;
    }

    @Override
    public int publishedBytes() {
        return layout.leaves(Subtree.GOOD_CASE) * NODE_BYTES;
    }

    @Override
    public SecretKeys secretKeys(int validator, byte[] seed) {
        return new HashSecretKeys(this, layout, validator, seed);
    }

    @Override
    public Optional<Batch> open(BatchId id, byte[] commitment, byte[] published) {
        MerkleTree goodCase = new MerkleTree(layout.treeDomain(id, Subtree.GOOD_CASE), published);
        return isNodeAt(commitment, Subtree.GOOD_CASE.ordinal(), goodCase.root())
                ? Optional.of(batchOf(commitment, published, goodCase))
                : Optional.empty();
    }

    @Override
    public boolean[] verify(List<@Nullable Claim> claims) {
        boolean[] valid = new boolean[claims.size()];
        List<Pending> pending = new ArrayList<>();
        for (int i = 0; i < valid.length; i++) {
            Claim claim = claims.get(i);
            if (claim == null) {
                continue;
            }
            SignedMessage signed = claim.signed();
            byte[] domain = layout.domain(signed.key());
            if (isPreimage(layout.typeOf(signed.key()))) {
                valid[i] = isInBatch(DigestKernel.firstStep(domain, signed.signature()), claim);
            } else {
                pending.add(new Pending(i, claim, new Wots.Signed(domain, signed.message(), signed.signature())));
            }
        }
        if (!pending.isEmpty()) {
            verifyTogether(pending, valid);
        }
        return valid;
    }

    /** Made on demand, so that a schedule that only tells sizes loads no kernel. */
    Wots wots() {
        return new Wots(winternitz, Kernels.current());
    }

    boolean isPreimage(KeyType type) {
        return preimages && type.kind() == KeyType.Kind.PREIMAGE;
    }

    Batch batchOf(byte[] commitment, byte[] published, MerkleTree goodCase) {
        return new Batch(
                commitment,
                published,
                key -> layout.typeOf(key).subtree() == Subtree.GOOD_CASE
                        ? goodCase.path(layout.position(key))
                        : NO_PATH);
    }

    private void verifyTogether(List<Pending> pending, boolean[] valid) {
        List<byte @Nullable []> publicKeys =
                wots().recoverPublicKeys(pending.stream().map(Pending::signed).toList());
        for (int i = 0; i < pending.size(); i++) {
            byte[] publicKey = publicKeys.get(i);
            valid[pending.get(i).place()] =
                    publicKey != null && isInBatch(publicKey, pending.get(i).claim());
        }
    }

    private boolean isInBatch(byte[] publicKey, Claim claim) {
        KeyId key = claim.signed().key();
        KeyType type = layout.typeOf(key);
        int position = layout.position(key);
        boolean goodCase = type.subtree() == Subtree.GOOD_CASE;
        if (goodCase && claim.published().length > 0) {
            return isNodeAt(claim.published(), position, publicKey);
        }
        byte[] domain = layout.treeDomain(layout.batchOf(key), type.subtree());
        byte[] root = goodCase
                ? MerkleTree.rootOf(domain, publicKey, position, claim.credentialPath(), 0)
                : MerkleTree.rootOf(domain, publicKey, position, claim.signed().signature(), oneTimeBytes(type));
        return isNodeAt(claim.commitment(), type.subtree().ordinal(), root);
    }

    private int oneTimeBytes(KeyType type) {
        return isPreimage(type) ? Chains.VALUE_BYTES : winternitz.signatureBytes();
    }

    private static boolean isNodeAt(byte[] nodes, int position, byte[] node) {
        return Arrays.equals(nodes, position * NODE_BYTES, (position + 1) * NODE_BYTES, node, 0, NODE_BYTES);
    }

    private record Pending(int place, Claim claim, Wots.Signed signed) {}
}
