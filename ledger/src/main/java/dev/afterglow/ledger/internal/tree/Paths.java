package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Treats hashes as the 256-bit numbers that order the leaves of the state tree. */
public final class Paths {
    public static final Hash FIRST = Hash.ZERO;
    public static final Hash LAST = new Hash(-1, -1, -1, -1);

    private Paths() {}

    public static int compare(Hash one, Hash other) {
        for (int word = 0; word < Hash.BYTES / Long.BYTES; word++) {
            int order = Long.compareUnsigned(word(one, word), word(other, word));
            if (order != 0) {
                return order;
            }
        }
        return 0;
    }

    /** Returns the path after this one, or null after {@link #LAST}. */
    public static @Nullable Hash after(Hash path) {
        byte[] bytes = path.toBytes();
        for (int i = bytes.length - 1; i >= 0; i--) {
            if (++bytes[i] != 0) {
                return Hash.fromBytes(bytes);
            }
        }
        return null;
    }

    static boolean goesRight(Hash path, int depth) {
        return word(path, depth / Long.SIZE) << (depth % Long.SIZE) < 0;
    }

    /** Returns the four bits of a path from a depth that is a multiple of four. */
    static int childAt(Hash path, int depth) {
        return (int) (word(path, depth / Long.SIZE) << (depth % Long.SIZE) >>> (Long.SIZE - Page.LEVELS));
    }

    /** Returns the lowest path of the subtree at this depth that holds a path. */
    static Hash lowest(Hash path, int depth) {
        return filled(path, depth, (byte) 0);
    }

    /** Returns the highest path of the subtree at this depth that holds a path. */
    static Hash highest(Hash path, int depth) {
        return filled(path, depth, (byte) -1);
    }

    private static Hash filled(Hash path, int depth, byte filling) {
        if (depth == TreeHashes.PATH_BITS) {
            return path;
        }
        byte[] bytes = path.toBytes();
        int at = depth / Byte.SIZE;
        int free = 0xff >>> (depth % Byte.SIZE);
        bytes[at] = (byte) ((bytes[at] & ~free) | (filling & free));
        Arrays.fill(bytes, at + 1, bytes.length, filling);
        return Hash.fromBytes(bytes);
    }

    private static long word(Hash path, int number) {
        return switch (number) {
            case 0 -> path.word0();
            case 1 -> path.word1();
            case 2 -> path.word2();
            default -> path.word3();
        };
    }
}
