package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;

/**
 * Defines the state root. The bits of a key's hash, highest first, are its path from the root, with 0 for left. A
 * subtree without keys hashes to zeros, one with a single key to that key's leaf, and any other to {@link #inner}.
 */
public final class TreeHashes {
    static final int PATH_BITS = 8 * Hash.BYTES;

    private static final byte LEAF = 0;
    private static final byte INNER = 1;
    private static final ThreadLocal<MessageDigest> DIGEST = ThreadLocal.withInitial(Hash::sha512);

    private TreeHashes() {}

    public static Hash path(byte[] key) {
        return of(key);
    }

    public static Hash leaf(Hash path, byte[] value) {
        return leaf(path, of(value));
    }

    static Hash leaf(Hash path, Hash valueHash) {
        return pair(LEAF, path, valueHash);
    }

    static Hash inner(Hash left, Hash right) {
        return pair(INNER, left, right);
    }

    /** Returns the hash of the subtree at this depth that holds just these leaves, which are sorted. */
    static Hash subtree(List<Leaf> leaves, int depth) {
        if (leaves.size() <= 1) {
            return leaves.isEmpty() ? Hash.ZERO : leaves.get(0).hash();
        }
        int split = Leaf.firstOnTheRight(leaves, depth);
        return inner(
                subtree(leaves.subList(0, split), depth + 1), subtree(leaves.subList(split, leaves.size()), depth + 1));
    }

    static Hash pair(byte tag, Hash first, Hash second) {
        ByteBuffer bytes = ByteBuffer.allocate(1 + 2 * Hash.BYTES).put(tag);
        bytes.putLong(first.word0())
                .putLong(first.word1())
                .putLong(first.word2())
                .putLong(first.word3());
        bytes.putLong(second.word0())
                .putLong(second.word1())
                .putLong(second.word2())
                .putLong(second.word3());
        return of(bytes.array());
    }

    static Hash tagged(byte tag, byte[] bytes) {
        MessageDigest digest = DIGEST.get();
        digest.update(tag);
        return Hash.fromBytes(digest.digest(bytes));
    }

    static Hash of(byte[] bytes) {
        return Hash.fromBytes(DIGEST.get().digest(bytes));
    }
}
