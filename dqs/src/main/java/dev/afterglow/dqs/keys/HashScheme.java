package dev.afterglow.dqs.keys;

import static dev.afterglow.dqs.internal.hash.MerkleTree.NODE_BYTES;

import dev.afterglow.dqs.internal.hash.Chains;
import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.dqs.internal.hash.HashKernel;
import dev.afterglow.dqs.internal.hash.MerkleTree;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.internal.signature.Wots;
import dev.afterglow.dqs.keys.KeyType.Subtree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * WOTS-TS and preimage keys as the leaves of three Merkle trees. A batch commits to the three roots and publishes the
 * good-case leaves. A signature is the one-time signature, followed by its path unless its leaf is published.
 */
final class HashScheme implements SignatureScheme {
    private static final byte[] NO_PATH = {};

    private final Layout layout;
    private final List<Winternitz> parametersByType;
    private final NonceForm nonceForm;
    private final boolean preimages;
    /** Asked late, so that a schedule that only tells sizes loads no kernel. */
    private final Supplier<HashKernel> kernel;

    HashScheme(
            Layout layout,
            List<Winternitz> parametersByType,
            NonceForm nonceForm,
            boolean preimages,
            Supplier<HashKernel> kernel) {
        this.layout = layout;
        this.parametersByType = parametersByType;
        this.nonceForm = nonceForm;
        this.preimages = preimages;
        this.kernel = kernel;
    }

    @Override
    public int signatureBytes(int type) {
        Subtree subtree = layout.types().get(type).subtree();
        return oneTimeBytes(type) + (subtree == Subtree.GOOD_CASE ? 0 : layout.pathBytes(subtree));
    }

    /** Returns the hash chain steps that go into making one key. */
    int stepsPerKey(int type) {
        return isPreimage(type) ? 1 : parametersOf(type).stepsPerKey();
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
        Map<Winternitz, List<Pending>> pending = new EnumMap<>(Winternitz.class);
        for (int i = 0; i < valid.length; i++) {
            Claim claim = claims.get(i);
            if (claim == null) {
                continue;
            }
            SignedMessage signed = claim.signed();
            byte[] domain = layout.domain(signed.key());
            if (isPreimage(signed.key().type())) {
                valid[i] = isInBatch(DigestKernel.firstStep(domain, signed.signature()), claim);
            } else {
                pending.computeIfAbsent(parametersOf(signed.key().type()), parameters -> new ArrayList<>())
                        .add(new Pending(i, claim, new Wots.Signed(domain, signed.message(), signed.signature())));
            }
        }
        pending.forEach((parameters, alike) -> verifyTogether(wots(parameters), alike, valid));
        return valid;
    }

    Winternitz parametersOf(int type) {
        return parametersByType.get(type);
    }

    Wots wots(Winternitz parameters) {
        return new Wots(parameters, nonceForm == NonceForm.SECRET, kernel.get());
    }

    boolean isPreimage(int type) {
        return preimages && layout.types().get(type).kind() == KeyType.Kind.PREIMAGE;
    }

    Batch batchOf(byte[] commitment, byte[] published, MerkleTree goodCase) {
        return new Batch(
                commitment,
                published,
                key -> layout.typeOf(key).subtree() == Subtree.GOOD_CASE
                        ? goodCase.path(layout.position(key))
                        : NO_PATH);
    }

    private void verifyTogether(Wots wots, List<Pending> pending, boolean[] valid) {
        List<byte @Nullable []> publicKeys =
                wots.recoverPublicKeys(pending.stream().map(Pending::signed).toList());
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
                : MerkleTree.rootOf(domain, publicKey, position, claim.signed().signature(), oneTimeBytes(key.type()));
        return isNodeAt(claim.commitment(), type.subtree().ordinal(), root);
    }

    private int oneTimeBytes(int type) {
        return isPreimage(type) ? Chains.VALUE_BYTES : parametersOf(type).signatureBytes();
    }

    private static boolean isNodeAt(byte[] nodes, int position, byte[] node) {
        return Arrays.equals(nodes, position * NODE_BYTES, (position + 1) * NODE_BYTES, node, 0, NODE_BYTES);
    }

    private record Pending(int place, Claim claim, Wots.Signed signed) {}
}
