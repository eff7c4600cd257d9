package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What Rotor has of one slot: which shreds have come, and the shreds and slices that make no block yet. */
final class SlotShreds {
    final int leader;
    final BlockAssembly assembly = new BlockAssembly();

    /** By slice, a bit for each position. Each has one rightful sender and is taken once, which bounds the groups. */
    private final long[] seen;

    private final BitSet restored = new BitSet();

    /** By slice, then by root. */
    private final Map<Integer, Map<Hash, List<Shred>>> groups = new HashMap<>();

    private final List<Slice> awaitingKeys = new ArrayList<>();
    private long bytes;

    SlotShreds(int leader, int maxSlices) {
        this.leader = leader;
        this.seen = new long[maxSlices];
    }

    /** Returns false if the shred's position was taken already. */
    boolean see(Shred shred) {
        long before = seen[shred.slice()];
        seen[shred.slice()] |= 1L << shred.index();
        return seen[shred.slice()] != before;
    }

    boolean isRestored(int slice) {
        return restored.get(slice);
    }

    /** Keeps a shred. Once enough share its root, it hands them over; until then it returns null. */
    @Nullable
    List<Shred> collect(Hash root, Shred shred) {
        Map<Hash, List<Shred>> byRoot = groups.computeIfAbsent(shred.slice(), slice -> new HashMap<>());
        List<Shred> group = byRoot.computeIfAbsent(root, absent -> new ArrayList<>(Shred.NEEDED));
        group.add(shred);
        bytes += Footprint.SHRED;
        if (group.size() < Shred.NEEDED) {
            return null;
        }
        byRoot.remove(root);
        release(group);
        return group;
    }

    void awaitKeys(Slice slice) {
        awaitingKeys.add(slice);
        bytes += Footprint.of(slice);
    }

    List<Slice> takeAwaitingKeys() {
        List<Slice> waiting = List.copyOf(awaitingKeys);
        awaitingKeys.clear();
        waiting.forEach(slice -> bytes -= Footprint.of(slice));
        return waiting;
    }

    void onVerified(Slice slice) {
        restored.set(slice.index());
        Map<Hash, List<Shred>> others = groups.remove(slice.index());
        if (others != null) {
            others.values().forEach(this::release);
        }
        assembly.add(slice);
    }

    /** Lets go of all that is held. Shreds that have not come yet are still taken, so junk spoils no later block. */
    void evict() {
        groups.clear();
        awaitingKeys.clear();
        assembly.giveUp();
        bytes = 0;
    }

    long bytes() {
        return bytes + assembly.bytes();
    }

    private void release(List<Shred> group) {
        bytes -= (long) Footprint.SHRED * group.size();
    }
}
