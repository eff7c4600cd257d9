package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;

/**
 * Defines the receipts root. Neighbours are hashed in pairs, level by level, and a last one without a partner moves up
 * as it is. The root of no items is zeros.
 */
public final class ListTree {
    private static final byte LEAF = 2;
    private static final byte INNER = 3;
    private static final int MOST_STEPS = 64;

    /** The hash beside one step from a leaf toward the root. */
    public record Step(boolean siblingIsLeft, Hash sibling) {}

    /** The way from one item up to the root. */
    public record Proof(List<Step> steps) {
        public Proof {
            steps = List.copyOf(steps);
        }

        public static Proof read(ByteReader in) {
            return new Proof(in.list(MOST_STEPS, step -> new Step(step.flag(), step.hash())));
        }

        public void write(ByteWriter out) {
            out.list(steps, (step, item) -> item.flag(step.siblingIsLeft).hash(step.sibling));
        }

        public boolean proves(Hash root, byte[] item) {
            Hash hash = leaf(item);
            for (Step step : steps) {
                hash = step.siblingIsLeft ? inner(step.sibling, hash) : inner(hash, step.sibling);
            }
            return hash.equals(root);
        }
    }

    private ListTree() {}

    public static Hash leaf(byte[] item) {
        return TreeHashes.tagged(LEAF, item);
    }

    public static Hash root(List<Hash> leaves) {
        List<Hash> level = leaves;
        while (level.size() > 1) {
            level = above(level);
        }
        return level.isEmpty() ? Hash.ZERO : level.get(0);
    }

    /** Proves the leaf at an index, at the cost of hashing all others. */
    public static Proof prove(List<Hash> leaves, int index) {
        List<Step> steps = new ArrayList<>();
        int place = index;
        for (List<Hash> level = leaves; level.size() > 1; level = above(level)) {
            int beside = place ^ 1;
            if (beside < level.size()) {
                steps.add(new Step(beside < place, level.get(beside)));
            }
            place /= 2;
        }
        return new Proof(steps);
    }

    private static List<Hash> above(List<Hash> level) {
        List<Hash> next = new ArrayList<>((level.size() + 1) / 2);
        for (int i = 0; i < level.size(); i += 2) {
            next.add(i + 1 < level.size() ? inner(level.get(i), level.get(i + 1)) : level.get(i));
        }
        return next;
    }

    private static Hash inner(Hash left, Hash right) {
        return TreeHashes.pair(INNER, left, right);
    }
}
