package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;

/** A key's place in the state tree, and its hash there. As a change, a hash of zeros removes the key. */
public record Leaf(Hash path, Hash hash) implements Comparable<Leaf> {
    public static Leaf of(byte[] key, byte[] value) {
        Hash path = TreeHashes.path(key);
        return new Leaf(path, TreeHashes.leaf(path, value));
    }

    public static Leaf removal(byte[] key) {
        return new Leaf(TreeHashes.path(key), Hash.ZERO);
    }

    boolean isRemoval() {
        return hash.equals(Hash.ZERO);
    }

    /** Returns how many of the sorted leaves of one subtree at this depth lie in its left half. */
    static int firstOnTheRight(List<Leaf> leaves, int depth) {
        int low = 0;
        int high = leaves.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (Paths.goesRight(leaves.get(middle).path, depth)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    @Override
    public int compareTo(Leaf other) {
        return Paths.compare(path, other.path);
    }
}
