package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.StateChunk.Edge;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The paths from one to another, both included. A subtree is named by its lowest path and its depth. */
record PathRange(Hash first, Hash last) {
    boolean holds(Hash path) {
        return Paths.compare(first, path) <= 0 && Paths.compare(path, last) <= 0;
    }

    boolean covers(Hash lowest, int depth) {
        return holds(lowest) && holds(Paths.highest(lowest, depth));
    }

    boolean misses(Hash lowest, int depth) {
        return Paths.compare(last, lowest) < 0 || Paths.compare(Paths.highest(lowest, depth), first) < 0;
    }

    static Hash rightHalf(Hash lowest, int depth) {
        return Objects.requireNonNull(Paths.after(Paths.highest(lowest, depth + 1)));
    }

    /**
     * Returns a subtree's hash from its leaves within the range and the edges that come next, or null if they do not
     * fit. A bare hash is taken only for a subtree that misses the range, so none can hide a key of the range.
     */
    @Nullable
    Hash rebuild(Hash lowest, int depth, List<Leaf> leaves, Iterator<Edge> edges) {
        if (covers(lowest, depth)) {
            return TreeHashes.subtree(leaves, depth);
        }
        if (!edges.hasNext()) {
            return null;
        }
        Edge edge = edges.next();
        if (misses(lowest, depth)) {
            return edge instanceof Edge.Outside outside ? outside.hash() : null;
        }
        if (edge instanceof Edge.End end) {
            KeyProof.Other other = end.other();
            if (other == null) {
                return leaves.size() <= 1 ? TreeHashes.subtree(leaves, depth) : null;
            }
            return leaves.isEmpty() && !holds(other.path()) ? other.leaf() : null;
        }
        if (!(edge instanceof Edge.Fork)) {
            return null;
        }
        int split = Leaf.firstOnTheRight(leaves, depth);
        Hash left = rebuild(lowest, depth + 1, leaves.subList(0, split), edges);
        Hash right = rebuild(rightHalf(lowest, depth), depth + 1, leaves.subList(split, leaves.size()), edges);
        return left == null || right == null ? null : TreeHashes.inner(left, right);
    }
}
