package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A stored piece of the state tree, at a depth that is a multiple of four. Pages are a way to store the tree and no
 * part of its definition: the root does not depend on where they split.
 */
sealed interface Page {
    int LEVELS = 4;
    int CHILDREN = 1 << LEVELS;

    /** More would mean fewer pages to read for a key, and more to hash and write for each change. */
    int MOST_LEAVES = 24;

    Page EMPTY = new Bucket(List.of());

    /** How many keys a subtree has, and its hash. */
    record Summary(long size, Hash hash) {
        static final Summary EMPTY = new Summary(0, Hash.ZERO);

        /** Sums up neighbouring subtrees, whose number is a power of two. */
        static Summary of(List<Summary> parts) {
            if (parts.size() == 1) {
                return parts.get(0);
            }
            Summary left = of(parts.subList(0, parts.size() / 2));
            Summary right = of(parts.subList(parts.size() / 2, parts.size()));
            long size = left.size + right.size;
            if (size <= 1) {
                return left.size == 1 ? left : right;
            }
            return new Summary(size, TreeHashes.inner(left.hash, right.hash));
        }
    }

    /** A whole small subtree: {@code 0 count}, then each leaf's path and hash. */
    record Bucket(List<Leaf> leaves) implements Page {
        @Override
        public Summary summary(int depth) {
            return new Summary(leaves.size(), TreeHashes.subtree(leaves, depth));
        }

        @Override
        public void write(ByteWriter out) {
            out.flag(false).list(leaves, (leaf, item) -> item.hash(leaf.path()).hash(leaf.hash()));
        }
    }

    /** The pages four levels down: {@code 1}, then for each its size, and its hash unless it is empty. */
    record Branch(List<Summary> children) implements Page {
        @Override
        public Summary summary(int depth) {
            return Summary.of(children);
        }

        @Override
        public void write(ByteWriter out) {
            out.flag(true);
            for (Summary child : children) {
                out.varint(child.size());
                if (child.size() > 0) {
                    out.hash(child.hash());
                }
            }
        }
    }

    Summary summary(int depth);

    void write(ByteWriter out);

    static Page read(ByteReader in) {
        if (!in.flag()) {
            return new Bucket(in.list(MOST_LEAVES, leaf -> new Leaf(leaf.hash(), leaf.hash())));
        }
        List<Summary> children = new ArrayList<>(CHILDREN);
        for (int child = 0; child < CHILDREN; child++) {
            long size = in.varint();
            children.add(size == 0 ? Summary.EMPTY : new Summary(size, in.hash()));
        }
        return new Branch(children);
    }

    /** Names the page at this depth above a path: the depth in pages, then the bytes that the path's start takes. */
    static byte[] name(Hash path, int depth) {
        int length = (depth + Byte.SIZE - 1) / Byte.SIZE;
        return ByteBuffer.allocate(1 + length)
                .put((byte) (depth / LEVELS))
                .put(Paths.lowest(path, depth).toBytes(), 0, length)
                .array();
    }
}
