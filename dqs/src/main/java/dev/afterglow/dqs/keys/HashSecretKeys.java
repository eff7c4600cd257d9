package dev.afterglow.dqs.keys;

import static dev.afterglow.dqs.internal.hash.MerkleTree.NODE_BYTES;

import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.dqs.internal.hash.MerkleTree;
import dev.afterglow.dqs.internal.signature.OneTimeKey;
import dev.afterglow.dqs.internal.signature.Wots;
import dev.afterglow.dqs.keys.KeyType.Subtree;
import dev.afterglow.dqs.keys.SignatureScheme.Batch;
import dev.afterglow.dqs.keys.SignatureScheme.Pause;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.bouncycastle.util.Arrays;

/** One validator's keys under {@link HashScheme}. Secrets are derived when needed; only trees and chains are kept. */
final class HashSecretKeys implements SignatureScheme.SecretKeys {
    /** Under a millisecond of hashing at w = 256, and whole rounds of 8 or 16 lanes at every w but 32. */
    private static final int KEYS_PER_PIECE = 4;

    /** A prepared key takes 144 KiB at w = 256. */
    private static final int MAX_PREPARED = 256;

    private final HashScheme scheme;
    private final Layout layout;
    private final int validator;
    private final byte[] seed;
    private final NavigableMap<Long, Generated> batches = new ConcurrentSkipListMap<>();
    private final Map<KeyId, Wots.Prepared> prepared = new ConcurrentHashMap<>();

    HashSecretKeys(HashScheme scheme, Layout layout, int validator, byte[] seed) {
        this.scheme = scheme;
        this.layout = layout;
        this.validator = validator;
        this.seed = seed;
    }

    @Override
    public Batch generate(long batch, Pause pause) throws InterruptedException {
        return generated(batch, pause).batch();
    }

    @Override
    public boolean isReady(KeyId key) {
        return layout.typeOf(key).subtree() == Subtree.GOOD_CASE
                || batches.containsKey(layout.batchOf(key).index());
    }

    @Override
    public void prepare(KeyId key) {
        if (!scheme.isPreimage(layout.typeOf(key)) && !prepared.containsKey(key) && prepared.size() < MAX_PREPARED) {
            prepared.put(key, scheme.wots().prepare(secretOf(key)));
        }
    }

    @Override
    public byte[] sign(KeyId key, byte[] message) {
        byte[] signature = signOnce(key, message);
        Subtree subtree = layout.typeOf(key).subtree();
        if (subtree == Subtree.GOOD_CASE) {
            return signature;
        }
        try {
            Generated batch = generated(layout.batchOf(key).index(), () -> {});
            return Arrays.concatenate(
                    signature, batch.trees().get(subtree.ordinal()).path(layout.position(key)));
        } catch (InterruptedException e) {
            throw new AssertionError("only a pause is ever interrupted", e);
        }
    }

    /** Ignores the path: the one-time part alone shows that the key was used. */
    @Override
    public boolean recognizes(SignedMessage signed) {
        OneTimeKey key = secretOf(signed.key());
        if (scheme.isPreimage(layout.typeOf(signed.key()))) {
            return MessageDigest.isEqual(key.secret(), Arrays.copyOf(signed.signature(), key.secret().length));
        }
        Wots wots = scheme.wots();
        byte[] recovered = wots.recoverPublicKeys(
                        List.of(new Wots.Signed(key.domain(), signed.message(), signed.signature())))
                .get(0);
        return recovered != null
                && MessageDigest.isEqual(
                        recovered, wots.publicKeys(List.of(key)).get(0));
    }

    @Override
    public void forgetBelow(long slot) {
        batches.headMap(slot / layout.slotsPerBatch()).clear();
        prepared.keySet().removeIf(key -> key.slot() < slot);
    }

    private byte[] signOnce(KeyId key, byte[] message) {
        if (scheme.isPreimage(layout.typeOf(key))) {
            return secretOf(key).secret();
        }
        Wots.Prepared chains = prepared.remove(key);
        return chains != null
                ? scheme.wots().sign(chains, message)
                : scheme.wots().sign(secretOf(key), message);
    }

    /** Takes no lock: two threads that race here make the same batch, and a paced one never holds up a signer. */
    private Generated generated(long index, Pause pause) throws InterruptedException {
        Generated held = batches.get(index);
        if (held != null) {
            return held;
        }
        BatchId id = new BatchId(validator, index);
        List<byte[]> leaves = new ArrayList<>();
        List<MerkleTree> trees = new ArrayList<>();
        ByteBuffer commitment = ByteBuffer.allocate(scheme.commitmentBytes());
        for (Subtree subtree : Subtree.values()) {
            byte[] publicKeys = leavesOf(index, subtree, pause);
            MerkleTree tree = new MerkleTree(layout.treeDomain(id, subtree), publicKeys);
            leaves.add(publicKeys);
            trees.add(tree);
            commitment.put(tree.root());
        }
        int goodCase = Subtree.GOOD_CASE.ordinal();
        Generated made =
                new Generated(scheme.batchOf(commitment.array(), leaves.get(goodCase), trees.get(goodCase)), trees);
        batches.put(index, made);
        return made;
    }

    private byte[] leavesOf(long batch, Subtree subtree, Pause pause) throws InterruptedException {
        ByteBuffer leaves = ByteBuffer.allocate(layout.leaves(subtree) * NODE_BYTES);
        List<KeyId> wotsKeys = new ArrayList<>();
        for (KeyId key : keysOf(batch, subtree)) {
            if (scheme.isPreimage(layout.typeOf(key))) {
                OneTimeKey secret = secretOf(key);
                leaves.put(layout.position(key) * NODE_BYTES, DigestKernel.firstStep(secret.domain(), secret.secret()));
            } else {
                wotsKeys.add(key);
            }
        }
        for (int first = 0; first < wotsKeys.size(); first += KEYS_PER_PIECE) {
            pause.take();
            List<KeyId> piece = wotsKeys.subList(first, Math.min(first + KEYS_PER_PIECE, wotsKeys.size()));
            List<byte[]> publicKeys =
                    scheme.wots().publicKeys(piece.stream().map(this::secretOf).toList());
            for (int i = 0; i < piece.size(); i++) {
                leaves.put(layout.position(piece.get(i)) * NODE_BYTES, publicKeys.get(i));
            }
        }
        pause.take();
        return leaves.array();
    }

    private List<KeyId> keysOf(long batch, Subtree subtree) {
        List<KeyId> keys = new ArrayList<>();
        for (int slotInBatch = 0; slotInBatch < layout.slotsPerBatch(); slotInBatch++) {
            long slot = batch * layout.slotsPerBatch() + slotInBatch;
            for (int type = 0; type < layout.types().size(); type++) {
                KeyType keyType = layout.types().get(type);
                if (keyType.subtree() == subtree && layout.contains(new KeyId(validator, slot, type, 0))) {
                    for (int index = 0; index < keyType.keysPerSlot(); index++) {
                        keys.add(new KeyId(validator, slot, type, index));
                    }
                }
            }
        }
        return keys;
    }

    private OneTimeKey secretOf(KeyId key) {
        return OneTimeKey.derive(seed, layout.domain(key));
    }

    private record Generated(Batch batch, List<MerkleTree> trees) {}
}
