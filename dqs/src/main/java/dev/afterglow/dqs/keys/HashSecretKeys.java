package dev.afterglow.dqs.keys;

import static dev.afterglow.dqs.internal.hash.MerkleTree.NODE_BYTES;

import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.dqs.internal.hash.MerkleTree;
import dev.afterglow.dqs.internal.hash.Winternitz;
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
    /** About half a millisecond of hashing on the native kernel. */
    private static final int STEPS_PER_PIECE = 4 * Winternitz.W256.stepsPerKey();

    /** About as much work, which for these lies in deriving their secrets. */
    private static final int PREIMAGES_PER_PIECE = 256;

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
        return generate(batch, 1, pause);
    }

    @Override
    public Batch generate(long batch, int threads, Pause pause) throws InterruptedException {
        return generated(batch, threads, pause).batch();
    }

    @Override
    public boolean isReady(KeyId key) {
        return layout.typeOf(key).subtree() == Subtree.GOOD_CASE
                || batches.containsKey(layout.batchOf(key).index());
    }

    @Override
    public void prepare(KeyId key) {
        if (!scheme.isPreimage(key.type()) && !prepared.containsKey(key) && prepared.size() < MAX_PREPARED) {
            prepared.put(key, wotsOf(key).prepare(secretOf(key)));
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
            Generated batch = generated(layout.batchOf(key).index(), 1, shareDone -> {});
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
        if (scheme.isPreimage(signed.key().type())) {
            return MessageDigest.isEqual(key.secret(), Arrays.copyOf(signed.signature(), key.secret().length));
        }
        Wots wots = wotsOf(signed.key());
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
        if (scheme.isPreimage(key.type())) {
            return secretOf(key).secret();
        }
        Wots.Prepared chains = prepared.remove(key);
        return chains != null ? wotsOf(key).sign(chains, message) : wotsOf(key).sign(secretOf(key), message);
    }

    /** Takes no lock: two threads that race here make the same batch, and a paced one never holds up a signer. */
    private Generated generated(long index, int threads, Pause pause) throws InterruptedException {
        Generated held = batches.get(index);
        if (held != null) {
            return held;
        }
        BatchId id = new BatchId(validator, index);
        List<byte[]> leaves = leavesOf(index, threads, pause);
        List<MerkleTree> trees = new ArrayList<>();
        ByteBuffer commitment = ByteBuffer.allocate(scheme.commitmentBytes());
        for (Subtree subtree : Subtree.values()) {

            MerkleTree tree = new MerkleTree(layout.treeDomain(id, subtree), leaves.get(subtree.ordinal()));
            trees.add(tree);
            commitment.put(tree.root());
        }
        int goodCase = Subtree.GOOD_CASE.ordinal();
        Generated made =
                new Generated(scheme.batchOf(commitment.array(), leaves.get(goodCase), trees.get(goodCase)), trees);
        batches.put(index, made);
        return made;
    }

    /** Returns each subtree's public keys. */
    private List<byte[]> leavesOf(long batch, int threads, Pause pause) throws InterruptedException {
        List<byte[]> leaves = new ArrayList<>();
        for (Subtree subtree : Subtree.values()) {
            leaves.add(new byte[layout.leaves(subtree) * NODE_BYTES]);
        }
        Subtasks.forEach(piecesOf(batch), threads, pause, piece -> {
            List<byte[]> publicKeys = publicKeysOf(piece);
            byte[] subtree = leaves.get(layout.typeOf(piece.get(0)).subtree().ordinal());
            for (int i = 0; i < piece.size(); i++) {
                System.arraycopy(publicKeys.get(i), 0, subtree, layout.position(piece.get(i)) * NODE_BYTES, NODE_BYTES);
            }
        });
        return leaves;
    }

    /** Cuts a batch into pieces of about equal work, each with keys of one type. */
    private List<List<KeyId>> piecesOf(long batch) {
        List<List<KeyId>> pieces = new ArrayList<>();
        for (int type = 0; type < layout.types().size(); type++) {
            List<KeyId> keys = keysOf(batch, type);
            int perPiece = scheme.isPreimage(type) ? PREIMAGES_PER_PIECE : STEPS_PER_PIECE / scheme.stepsPerKey(type);
            for (int first = 0; first < keys.size(); first += perPiece) {
                pieces.add(keys.subList(first, Math.min(first + perPiece, keys.size())));
            }
        }
        return pieces;
    }

    private List<KeyId> keysOf(long batch, int type) {
        List<KeyId> keys = new ArrayList<>();
        for (int slotInBatch = 0; slotInBatch < layout.slotsPerBatch(); slotInBatch++) {
            long slot = batch * layout.slotsPerBatch() + slotInBatch;
            if (layout.contains(new KeyId(validator, slot, type, 0))) {
                for (int index = 0; index < layout.types().get(type).keysPerSlot(); index++) {
                    keys.add(new KeyId(validator, slot, type, index));
                }
            }
        }
        return keys;
    }

    private List<byte[]> publicKeysOf(List<KeyId> piece) {
        List<OneTimeKey> secrets = piece.stream().map(this::secretOf).toList();
        return scheme.isPreimage(piece.get(0).type())
                ? secrets.stream()
                        .map(key -> DigestKernel.firstStep(key.domain(), key.secret()))
                        .toList()
                : wotsOf(piece.get(0)).publicKeys(secrets);
    }

    private Wots wotsOf(KeyId key) {
        return scheme.wots(scheme.parametersOf(key.type()));
    }

    private OneTimeKey secretOf(KeyId key) {
        return OneTimeKey.derive(seed, layout.domain(key));
    }

    private record Generated(Batch batch, List<MerkleTree> trees) {}
}
