package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Every entry of a state whose path lies from {@code first} to {@code last}, both included, with the proof of that.
 *
 * @param entries under their {@link StateKeys}, in order of their paths
 * @param edges the rest of the tree, left to right, as {@link Edge} describes
 */
public record StateChunk(Hash first, Hash last, List<StateEntry> entries, List<Edge> edges) {
    public static final int MOST_ENTRIES = 1 << 16;

    private static final int VERSION = 1;
    /** On each side and at each depth, a fork and the subtree beside it. */
    private static final int MOST_EDGES = 4 * TreeHashes.PATH_BITS + 2;

    /** Describes a subtree that is not wholly in the range. Subtrees within the range follow from the entries. */
    public sealed interface Edge {
        /** It lies wholly outside the range. */
        record Outside(Hash hash) implements Edge {}

        /** It straddles an end of the range and has several keys. Its halves follow. */
        record Fork() implements Edge {}

        /** It straddles an end and has at most one key: the other one, or else what the entries say. */
        record End(KeyProof.@Nullable Other other) implements Edge {}
    }

    public StateChunk {
        entries = List.copyOf(entries);
        edges = List.copyOf(edges);
    }

    public static StateChunk read(ByteReader in) {
        int version = in.u8();
        if (version != VERSION) {
            throw new MalformedException("a chunk of version " + version + "; this release knows " + VERSION);
        }
        int most = 1 + StateKeys.MAX_ENTRY_BYTES;
        return new StateChunk(
                in.hash(),
                in.hash(),
                in.list(MOST_ENTRIES, entry -> new StateEntry(entry.sized(most), entry.sized(most))),
                in.list(MOST_EDGES, StateChunk::readEdge));
    }

    public void write(ByteWriter out) {
        out.u8(VERSION).hash(first).hash(last);
        out.list(entries, (entry, item) -> item.sized(entry.key()).sized(entry.value()));
        out.list(edges, StateChunk::writeEdge);
    }

    private static Edge readEdge(ByteReader in) {
        return switch (in.count(2)) {
            case 0 -> new Edge.Outside(in.hash());
            case 1 -> new Edge.Fork();
            default -> new Edge.End(in.flag() ? KeyProof.Other.read(in) : null);
        };
    }

    private static void writeEdge(Edge edge, ByteWriter out) {
        if (edge instanceof Edge.Outside outside) {
            out.u8(0).hash(outside.hash());
        } else if (edge instanceof Edge.End end) {
            KeyProof.Other other = end.other();
            out.u8(2).flag(other != null);
            if (other != null) {
                other.write(out);
            }
        } else {
            out.u8(1);
        }
    }

    /** Returns where the following chunk begins, or null if this one reaches the end. */
    public @Nullable Hash next() {
        return Paths.after(last);
    }

    /** Tells whether, under this root, the range holds these entries and no others. */
    public boolean proves(Hash root) {
        PathRange range = new PathRange(first, last);
        List<Leaf> leaves = new ArrayList<>();
        for (StateEntry entry : entries) {
            Leaf leaf = Leaf.of(entry.key(), entry.value());
            boolean rises = leaves.isEmpty() || leaves.get(leaves.size() - 1).compareTo(leaf) < 0;
            if (!rises || !range.holds(leaf.path())) {
                return false;
            }
            leaves.add(leaf);
        }
        var rest = edges.iterator();
        return Paths.compare(first, last) <= 0
                && root.equals(range.rebuild(Paths.FIRST, 0, leaves, rest))
                && !rest.hasNext();
    }
}
