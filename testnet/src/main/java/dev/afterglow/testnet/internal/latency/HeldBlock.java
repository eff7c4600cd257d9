package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.internal.message.Shred;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Keeps back the slices that a leader's core streams until their block is whole, for {@link Clock#FIRST_BYTE}. */
final class HeldBlock {
    private final Map<Integer, List<Runnable>> sendsBySlice = new TreeMap<>();
    private long slot;
    private long proposed = -1;

    /** A block that the leader gave up is never sent. */
    void hold(Shred shred, Runnable send) {
        if (shred.slot() != slot) {
            sendsBySlice.clear();
            slot = shred.slot();
        }
        sendsBySlice.computeIfAbsent(shred.slice(), slice -> new ArrayList<>()).add(send);
    }

    /** The core says so in the step in which it sends the last slice. */
    void onProposed(long proposedSlot) {
        proposed = proposedSlot;
    }

    /** Once the block is whole, sends its slices in order, with a call after each. */
    void release(Runnable afterSlice) {
        if (proposed != slot) return;
        for (List<Runnable> sends : sendsBySlice.values()) {
            sends.forEach(Runnable::run);
            afterSlice.run();
        }
        sendsBySlice.clear();
    }
}
