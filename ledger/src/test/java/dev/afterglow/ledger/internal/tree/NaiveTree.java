package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The state root as the manual defines it, worked out from nothing each time and with none of the product's code. */
public final class NaiveTree {
    private NaiveTree() {}

    public static Hash root(Collection<StateEntry> entries) {
        Map<Hash, Hash> leaves = new HashMap<>();
        for (StateEntry entry : entries) {
            Hash path = Hash.of(entry.key());
            leaves.put(
                    path,
                    Hash.of(
                            new byte[] {0},
                            path.toBytes(),
                            Hash.of(entry.value()).toBytes()));
        }
        return root(leaves, 0);
    }

    static Hash root(Map<Hash, Hash> leaves, int depth) {
        if (leaves.size() <= 1) {
            return leaves.values().stream().findAny().orElse(Hash.ZERO);
        }
        List<Map<Hash, Hash>> halves = List.of(new HashMap<>(), new HashMap<>());
        leaves.forEach((path, leaf) ->
                halves.get((path.toBytes()[depth / 8] >> (7 - depth % 8)) & 1).put(path, leaf));
        return Hash.of(
                new byte[] {1},
                root(halves.get(0), depth + 1).toBytes(),
                root(halves.get(1), depth + 1).toBytes());
    }
}
