package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * How much of the chain a node wants, and where it begins.
 *
 * @param keepSlots how many of the latest slots it keeps; 0 for all
 * @param replay whether it executes every block, and so never takes a snapshot from other nodes
 * @param snapshot a file to start from, unless the node is past it
 * @param firstState the file that genesis names, if it is not the home's {@link FirstStateFile#NAME}
 */
public record History(
        long keepSlots,
        boolean replay,
        @Nullable Path snapshot,
        @Nullable Path firstState) {
    public static final History DEFAULT = new History(0, false, null, null);
    public static final long MOST_KEEP_SLOTS = 1L << 40;

    /** Returns this with another number of slots to keep, unless that is 0. */
    public History keeping(long slots) {
        return slots == 0 ? this : new History(slots, replay, snapshot, firstState);
    }

    /** Throws {@link InputException} if a network cannot do what this asks. */
    public void requirePossibleIn(Genesis genesis) {
        if (genesis.version() == 1 && (keepSlots > 0 || snapshot != null)) {
            throw new InputException((keepSlots > 0 ? "pruning" : "a snapshot")
                    + " needs a new network; this one has genesis version 1");
        }
        if (firstState != null && genesis.firstState() == null) {
            throw InputException.in(
                    firstState,
                    "genesis names no first state; to start from a snapshot of this network, use --snapshot");
        }
    }
}
