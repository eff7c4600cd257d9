package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The way from the state root to a key's leaf, or to the place that shows the key to be absent.
 *
 * @param siblings the hash beside each step, from the root down; zeros for an empty subtree
 * @param other the one other key that holds the place of an absent key; null if the key is there or its place is empty
 */
public record KeyProof(List<Hash> siblings, @Nullable Other other) {
    /** A leaf, without its key and value. */
    public record Other(Hash path, Hash valueHash) {
        static Other read(ByteReader in) {
            return new Other(in.hash(), in.hash());
        }

        void write(ByteWriter out) {
            out.hash(path).hash(valueHash);
        }

        Hash leaf() {
            return TreeHashes.leaf(path, valueHash);
        }
    }

    public KeyProof {
        siblings = List.copyOf(siblings);
    }

    public static KeyProof read(ByteReader in) {
        return new KeyProof(in.list(TreeHashes.PATH_BITS, ByteReader::hash), in.flag() ? Other.read(in) : null);
    }

    public void write(ByteWriter out) {
        out.list(siblings, (sibling, item) -> item.hash(sibling)).flag(other != null);
        if (other != null) {
            other.write(out);
        }
    }

    /** Tells whether, under this root, one of the {@link StateKeys} has this value, or with null has none. */
    public boolean proves(Hash root, byte[] stateKey, byte @Nullable [] value) {
        Hash path = TreeHashes.path(stateKey);
        if (siblings.size() > TreeHashes.PATH_BITS || (other != null && (value != null || other.path.equals(path)))) {
            return false;
        }
        Hash withoutTheKey = other == null ? Hash.ZERO : other.leaf();
        Hash hash = value == null ? withoutTheKey : TreeHashes.leaf(path, value);
        for (int depth = siblings.size() - 1; depth >= 0; depth--) {
            Hash sibling = siblings.get(depth);
            hash = Paths.goesRight(path, depth) ? TreeHashes.inner(sibling, hash) : TreeHashes.inner(hash, sibling);
        }
        return hash.equals(root);
    }
}
