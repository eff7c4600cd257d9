package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;
import java.util.function.Consumer;

/** What the rest of a running node may know of checkpoints. Any thread may ask. A version 1 network has none. */
public interface Checkpoints {
    /**
     * A checkpoint that more than 40% of its set's stake signed.
     *
     * @param sets those that it fixes, in its order: this run's, the next's, and at a last block the one after
     */
    record Proven(SignedCheckpoint signed, List<Roster> sets) {}

    /** Returns what is proven so far. The node fetches links and the latest checkpoint by itself. */
    CheckpointArchive archive();

    /** Adds a listener that hears, on the checkpoints' thread, of the latest at the start and of each newly proven one. */
    void addListener(Consumer<Proven> listener);

    /** Returns the slot of the latest checkpoint that is both proven and executed here, or 0 if none is known yet. */
    long confirmedSlot();

    /** Adds a listener that runs, on the checkpoints' thread, whenever {@link #confirmedSlot} has risen. */
    void whenConfirming(Runnable listener);

    /** Checks and stores a checkpoint that came another way, as with a snapshot. The listeners hear of it. */
    void adopt(LinkedCheckpoint linked) throws InvalidProofException;

    /** Returns the slot from which on nothing may be pruned, since a link there may not be proven and synced yet. */
    long keepFrom();

    /** Tells whether this node is in a fixed set, or has left and must serve until the new set proves a checkpoint. */
    boolean isNeeded();

    /** Returns the numbers, in their set, of the linked validators whose latest signature is on another result. */
    List<Integer> dissenters();

    /** Returns how many signatures and replies were false, or came unasked. */
    long rejected();
}
