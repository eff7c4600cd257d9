package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.tree.Page.Branch;
import dev.afterglow.ledger.internal.tree.Page.Bucket;
import dev.afterglow.ledger.internal.tree.Page.Summary;
import dev.afterglow.ledger.internal.tree.StateChunk.Edge;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One version of the tree that {@link TreeHashes} defines, over pages that its owner stores. It holds nothing itself.
 * An update reads and writes each page above a change once, so the upper pages are shared and a changed key costs about
 * one small page. Every method throws {@link MalformedException} if a page is unreadable or missing.
 */
public final class StateTree {
    /** Finds what the owner has stored. */
    public interface Source {
        byte @Nullable [] page(byte[] name);

        /** Returns the value of a key that is in the tree. */
        byte[] value(Hash path);
    }

    /** Takes what an update changes. */
    public interface Sink {
        /** Stores a page, or with null removes it. */
        void page(byte[] name, byte @Nullable [] page);

        void added(Hash path);

        void removed(Hash path);
    }

    private final Source source;

    public StateTree(Source source) {
        this.source = source;
    }

    public Hash root() {
        return top().summary(0).hash();
    }

    /** Returns the number of keys. */
    public long size() {
        return top().summary(0).size();
    }

    /** Works out the tree after these changes, at most one for each path, and returns its root. */
    public Hash update(Collection<Leaf> changes, Sink sink) {
        if (changes.isEmpty()) {
            return root();
        }
        List<Leaf> sorted = new ArrayList<>(changes);
        Collections.sort(sorted);
        return update(top(), 0, sorted, sink).hash();
    }

    private Summary update(Page old, int depth, List<Leaf> changes, Sink sink) {
        Hash place = changes.get(0).path();
        if (old instanceof Bucket bucket) {
            return build(place, depth, merge(bucket.leaves(), changes, sink), sink);
        }
        List<Summary> children = new ArrayList<>(((Branch) old).children());
        int below = depth + Page.LEVELS;
        forEachChild(changes, depth, (child, own) -> {
            Page page = children.get(child).size() == 0
                    ? Page.EMPTY
                    : load(own.get(0).path(), below);
            children.set(child, update(page, below, own, sink));
        });
        return store(place, depth, new Branch(children), sink);
    }

    private static Summary build(Hash place, int depth, List<Leaf> leaves, Sink sink) {
        if (leaves.size() <= Page.MOST_LEAVES) {
            return store(place, depth, new Bucket(leaves), sink);
        }
        List<Summary> children = new ArrayList<>(Collections.nCopies(Page.CHILDREN, Summary.EMPTY));
        forEachChild(
                leaves,
                depth,
                (child, own) -> children.set(child, build(own.get(0).path(), depth + Page.LEVELS, own, sink)));
        return store(place, depth, new Branch(children), sink);
    }

    private static Summary store(Hash place, int depth, Page page, Sink sink) {
        Summary summary = page.summary(depth);
        sink.page(Page.name(place, depth), summary.size() == 0 ? null : ByteWriter.encode(page, Page::write));
        return summary;
    }

    private static void forEachChild(List<Leaf> leaves, int depth, BiConsumer<Integer, List<Leaf>> visitor) {
        int start = 0;
        while (start < leaves.size()) {
            int child = Paths.childAt(leaves.get(start).path(), depth);
            int end = start + 1;
            while (end < leaves.size() && Paths.childAt(leaves.get(end).path(), depth) == child) {
                end++;
            }
            visitor.accept(child, leaves.subList(start, end));
            start = end;
        }
    }

    private static List<Leaf> merge(List<Leaf> old, List<Leaf> changes, Sink sink) {
        List<Leaf> merged = new ArrayList<>(old.size() + changes.size());
        int next = 0;
        for (Leaf change : changes) {
            while (next < old.size() && old.get(next).compareTo(change) < 0) {
                merged.add(old.get(next++));
            }
            boolean known = next < old.size() && old.get(next).compareTo(change) == 0;
            if (known) {
                next++;
            }
            if (!change.isRemoval()) {
                merged.add(change);
            }
            if (known && change.isRemoval()) {
                sink.removed(change.path());
            } else if (!known && !change.isRemoval()) {
                sink.added(change.path());
            }
        }
        merged.addAll(old.subList(next, old.size()));
        return merged;
    }

    /** Proves a key's value, or that it has none. */
    public KeyProof prove(byte[] stateKey) {
        Hash path = TreeHashes.path(stateKey);
        List<Hash> siblings = new ArrayList<>();
        Subtree subtree = new Subtree(Paths.FIRST, 0, top());
        while (subtree.size() > 1) {
            boolean right = Paths.goesRight(path, subtree.depth);
            siblings.add(subtree.half(!right).hash());
            subtree = subtree.half(right);
        }
        return new KeyProof(siblings, subtree.otherThan(new PathRange(path, path)));
    }

    /** Returns the edges that make a {@link StateChunk} of the entries from one path to another. */
    public List<Edge> edges(Hash first, Hash last) {
        List<Edge> edges = new ArrayList<>();
        addEdges(new Subtree(Paths.FIRST, 0, top()), new PathRange(first, last), edges);
        return edges;
    }

    private static void addEdges(Subtree subtree, PathRange range, List<Edge> edges) {
        if (range.covers(subtree.lowest, subtree.depth)) {
            return;
        }
        if (range.misses(subtree.lowest, subtree.depth)) {
            edges.add(new Edge.Outside(subtree.hash()));
        } else if (subtree.size() <= 1) {
            edges.add(new Edge.End(subtree.otherThan(range)));
        } else {
            edges.add(new Edge.Fork());
            addEdges(subtree.half(false), range, edges);
            addEdges(subtree.half(true), range, edges);
        }
    }

    private Page top() {
        byte[] page = source.page(Page.name(Paths.FIRST, 0));
        return page == null ? Page.EMPTY : ByteReader.parse(page, Page::read);
    }

    private Page load(Hash place, int depth) {
        byte[] page = source.page(Page.name(place, depth));
        if (page == null) {
            throw new MalformedException("a page of the state tree is missing");
        }
        return ByteReader.parse(page, Page::read);
    }

    /** A subtree at any depth, as the part of a page that lies under it. */
    private final class Subtree {
        final Hash lowest;
        final int depth;
        private Page part;

        Subtree(Hash lowest, int depth, Page part) {
            this.lowest = lowest;
            this.depth = depth;
            this.part = part;
        }

        long size() {
            return part instanceof Branch branch
                    ? branch.children().stream().mapToLong(Summary::size).sum()
                    : ((Bucket) part).leaves().size();
        }

        Hash hash() {
            return part.summary(depth).hash();
        }

        /** Needs at least one key here. */
        Subtree half(boolean right) {
            if (part instanceof Branch branch && branch.children().size() == 1) {
                part = load(lowest, depth);
            }
            Page half;
            if (part instanceof Branch branch) {
                half = new Branch(side(branch.children(), branch.children().size() / 2, right));
            } else {
                List<Leaf> leaves = ((Bucket) part).leaves();
                half = new Bucket(side(leaves, Leaf.firstOnTheRight(leaves, depth), right));
            }
            return new Subtree(right ? PathRange.rightHalf(lowest, depth) : lowest, depth + 1, half);
        }

        /** Returns the only key here, or null if there is none or it lies in the range. */
        KeyProof.@Nullable Other otherThan(PathRange range) {
            if (size() == 0) {
                return null;
            }
            if (part instanceof Bucket bucket) {
                Hash path = bucket.leaves().get(0).path();
                return range.holds(path) ? null : new KeyProof.Other(path, TreeHashes.of(source.value(path)));
            }
            return half(half(false).size() == 0).otherThan(range);
        }
    }

    private static <T> List<T> side(List<T> all, int split, boolean right) {
        return right ? all.subList(split, all.size()) : all.subList(0, split);
    }
}
