package dev.afterglow.ledger.internal.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.StateChunk.Edge;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateTreeTest {
    /** A tree with its pages and entries in maps. */
    private static final class Held implements StateTree.Source, StateTree.Sink {
        final Map<ByteBuffer, byte[]> pages = new HashMap<>();
        final NavigableMap<Hash, StateEntry> entries = new TreeMap<>(Paths::compare);
        final Set<Hash> reported = new HashSet<>();
        final StateTree tree = new StateTree(this);
        int reads;
        int writes;

        /** A null value removes its key. */
        Hash change(Map<Integer, String> values) {
            List<Leaf> leaves = new ArrayList<>();
            values.forEach((number, value) -> {
                byte[] key = key(number);
                if (value == null) {
                    entries.remove(TreeHashes.path(key));
                    leaves.add(Leaf.removal(key));
                } else {
                    entries.put(TreeHashes.path(key), new StateEntry(key, value.getBytes(UTF_8)));
                    leaves.add(Leaf.of(key, value.getBytes(UTF_8)));
                }
            });
            return tree.update(leaves, this);
        }

        StateChunk chunk(Hash first, Hash last) {
            return new StateChunk(
                    first,
                    last,
                    List.copyOf(entries.subMap(first, true, last, true).values()),
                    tree.edges(first, last));
        }

        @Override
        public byte[] page(byte[] name) {
            reads++;
            return pages.get(ByteBuffer.wrap(name));
        }

        @Override
        public void page(byte[] name, byte[] page) {
            writes++;
            pages.compute(ByteBuffer.wrap(name), (same, old) -> page);
        }

        @Override
        public byte[] value(Hash path) {
            return entries.get(path).value();
        }

        @Override
        public void added(Hash path) {
            assertThat(reported.add(path)).isTrue();
        }

        @Override
        public void removed(Hash path) {
            assertThat(reported.remove(path)).isTrue();
        }
    }

    private static byte[] key(int number) {
        return ("key " + number).getBytes(UTF_8);
    }

    private static Held holding(int keys) {
        Held held = new Held();
        held.change(IntStream.range(0, keys).boxed().collect(Collectors.toMap(i -> i, i -> "value " + i)));
        return held;
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 40, 700})
    void theRootDependsOnTheContentsAlone(int keys) {
        Random random = new Random(keys);
        Held held = new Held();
        Map<Integer, String> contents = new HashMap<>();
        for (int round = 0; round < 24; round++) {
            // It grows and shrinks by turns, so that pages split and then empty.
            double removing = round / 6 % 2 == 0 ? 0.1 : 0.95;
            Map<Integer, String> changes = new HashMap<>();
            for (int i = random.nextInt(keys + 1); i > 0; i--) {
                changes.put(
                        random.nextInt(keys), random.nextDouble() < removing ? null : "v".repeat(random.nextInt(3)));
            }
            contents.putAll(changes);
            Hash root = held.change(changes);
            assertThat(root).isEqualTo(NaiveTree.root(held.entries.values())).isEqualTo(held.tree.root());
            assertThat(held.reported).isEqualTo(held.entries.keySet());
            assertThat(held.tree.size()).isEqualTo(held.entries.size());
            int number = random.nextInt(keys);
            byte[] value =
                    contents.get(number) == null ? null : contents.get(number).getBytes(UTF_8);
            assertThat(held.tree.prove(key(number)).proves(root, key(number), value))
                    .isTrue();
            assertThat(held.chunk(TreeHashes.path(key(number)), Paths.LAST).proves(root))
                    .isTrue();
        }
        List<Integer> order = new ArrayList<>(contents.keySet());
        Collections.shuffle(order, random);
        Held oneByOne = new Held();
        order.forEach(number -> oneByOne.change(Collections.singletonMap(number, contents.get(number))));
        assertThat(oneByOne.tree.root()).isEqualTo(held.tree.root());

        contents.replaceAll((number, value) -> null);
        assertThat(held.change(contents)).isEqualTo(Hash.ZERO);
        assertThat(held.pages).isEmpty();
    }

    @Test
    void pathsThatDifferOnlyAtTheirEndsStillPart() {
        Map<Hash, Hash> leaves = new HashMap<>();
        IntStream.range(0, 60).forEach(i -> leaves.put(new Hash(-1, 5, -7, i), Hash.of(key(i))));
        Held held = new Held();
        leaves.forEach((path, hash) -> held.tree.update(List.of(new Leaf(path, hash)), held));
        assertThat(held.tree.root()).isEqualTo(NaiveTree.root(leaves, 0));
    }

    @Test
    void aChangedKeyCostsAboutOnePage() {
        Held held = holding(4000);
        held.reads = 0;
        held.writes = 0;
        held.change(IntStream.range(0, 50).boxed().collect(Collectors.toMap(i -> i, i -> "new")));
        assertThat(held.reads).isEqualTo(held.writes).isLessThanOrEqualTo(1 + 16 + 50 + 5);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 100})
    void aProofHoldsForTheTruthAndNothingElse(int keys) {
        Held held = holding(keys);
        Hash root = held.tree.root();
        for (int number = 0; number < keys + 40; number++) {
            byte[] key = key(number);
            byte[] value = ("value " + number).getBytes(UTF_8);
            KeyProof proof = ByteReader.parse(ByteWriter.encode(held.tree.prove(key), KeyProof::write), KeyProof::read);
            assertThat(proof.proves(root, key, value)).isEqualTo(number < keys);
            assertThat(proof.proves(root, key, null)).isEqualTo(number >= keys);
            assertThat(proof.proves(root, key, new byte[0])).isFalse();
            KeyProof hiding = new KeyProof(proof.siblings(), new KeyProof.Other(TreeHashes.path(key), Hash.of(value)));
            assertThat(hiding.proves(root, key, null)).isFalse();
            if (number > 0 && number < keys) {
                assertThat(held.tree.prove(key(number - 1)).proves(root, key, null))
                        .isFalse();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 5, 120})
    void aChunkHoldsOnlyIfItIsWhole(int keys) {
        Held held = holding(keys);
        Hash root = held.tree.root();
        Random random = new Random(keys);
        List<Hash> ends = new ArrayList<>(List.of(Paths.FIRST, Paths.LAST, Paths.LAST, Paths.FIRST));
        IntStream.range(0, 2 * keys + 4).forEach(number -> ends.add(TreeHashes.path(key(number))));
        for (int round = 0; round < 40; round++) {
            List<Hash> range = random.ints(2, 0, ends.size())
                    .mapToObj(ends::get)
                    .sorted(Paths::compare)
                    .toList();
            Hash first = range.get(0);
            Hash last = range.get(1);
            StateChunk chunk =
                    ByteReader.parse(ByteWriter.encode(held.chunk(first, last), StateChunk::write), StateChunk::read);
            assertThat(chunk.proves(root)).isTrue();
            assertThat(chunk.proves(Hash.of(key(0)))).isFalse();
            List<Edge> longer = new ArrayList<>(chunk.edges());
            longer.add(new Edge.Fork());
            assertThat(new StateChunk(first, last, chunk.entries(), longer).proves(root))
                    .isFalse();
            if (!chunk.entries().isEmpty()) {
                assertCannotHide(held, chunk, random.nextInt(chunk.entries().size()));
                assertCannotHide(held, chunk, 0);
            }
        }
    }

    private static void assertCannotHide(Held held, StateChunk chunk, int place) {
        Hash root = held.tree.root();
        List<StateEntry> entries = new ArrayList<>(chunk.entries());
        StateEntry hidden = entries.remove(place);
        Hash path = TreeHashes.path(hidden.key());
        KeyProof.Other asOther = new KeyProof.Other(path, Hash.of(hidden.value()));
        List<List<Edge>> excuses = new ArrayList<>(List.of(
                chunk.edges(), List.of(new Edge.Outside(root)), held.tree.edges(Paths.after(path), chunk.last())));
        for (int i = 0; i < chunk.edges().size(); i++) {
            if (chunk.edges().get(i) instanceof Edge.End) {
                List<Edge> edges = new ArrayList<>(chunk.edges());
                edges.set(i, new Edge.End(asOther));
                excuses.add(edges);
            }
        }
        assertThat(excuses)
                .noneMatch(edges -> new StateChunk(chunk.first(), chunk.last(), entries, edges).proves(root));
        entries.add(place, new StateEntry(hidden.key(), new byte[1]));
        assertThat(new StateChunk(chunk.first(), chunk.last(), entries, chunk.edges()).proves(root))
                .isFalse();
        entries.set(place, hidden);
        entries.add(place, hidden);
        assertThat(new StateChunk(chunk.first(), chunk.last(), entries, chunk.edges()).proves(root))
                .isFalse();
    }

    @Test
    void everyItemOfAListHasItsOwnProof() {
        List<Hash> leaves = new ArrayList<>();
        assertThat(ListTree.root(leaves)).isEqualTo(Hash.ZERO);
        for (int size = 1; size <= 11; size++) {
            leaves.add(ListTree.leaf(key(size - 1)));
            for (int item = 0; item < size; item++) {
                ListTree.Proof proof = ListTree.prove(leaves, item);
                assertThat(proof.proves(ListTree.root(leaves), key(item))).isTrue();
                assertThat(proof.proves(ListTree.root(leaves), key(item + 1))).isFalse();
            }
        }
        Hash pair =
                Hash.of(new byte[] {3}, leaves.get(0).toBytes(), leaves.get(1).toBytes());
        assertThat(ListTree.root(leaves.subList(0, 3)))
                .isEqualTo(Hash.of(
                        new byte[] {3},
                        pair.toBytes(),
                        Hash.of(new byte[] {2}, key(2)).toBytes()));
    }
}
