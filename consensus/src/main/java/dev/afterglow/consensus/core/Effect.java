package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;

/**
 * An output of the core. The driver must apply writes in order, and let a read see the writes before it. Sends need
 * not wait for writes: the core holds a signature back until it hears {@link Event.Synced}.
 */
public sealed interface Effect {
    /** Sends a datagram to one peer. */
    record Send(int peer, Datagram datagram) implements Effect {}

    /** Sends a datagram to every peer but {@code except}, which may be this node, in order of stake. */
    record Broadcast(Datagram datagram, int except) implements Effect {}

    /** Sends a stream message to one peer, if its link is up and has room. */
    record Stream(int peer, StreamMessage message) implements Effect {}

    /** Sends a stream message to every peer. */
    record StreamToAll(StreamMessage message) implements Effect {}

    /** Answers a request from the chain store, with a {@link StreamMessage.Blocks}. */
    record ServeBlocks(int peer, StreamMessage.BlockRequest request) implements Effect {}

    /** Appends to the signing journal, in memory. The {@link Sync} that follows writes it. */
    record Journal(Statement statement) implements Effect {}

    /** Raises the journal's floor to this slot of the output's epoch, if it is lower. Entries below it may go. */
    record RaiseFloor(long slot) implements Effect {}

    /** Writes a block to the chain store. */
    record StoreBlock(Block block) implements Effect {}

    /** Replaces the root proof in the chain store. Its block is the new root. */
    record StoreRoot(FinalityProof proof) implements Effect {}

    /** Replaces the handover in the chain store. */
    record StoreHandover(FinalityProof proof) implements Effect {}

    /** Makes the chain store's writes so far durable. Each is answered, in order, with {@link Event.ChainSynced}. */
    record SyncChain() implements Effect {}

    /** Writes evidence to the chain store. */
    record StoreEvidence(Evidence evidence) implements Effect {}

    /** Extends the stored chain to the proof's block. It and all its ancestors are stored. */
    record Commit(FinalityProof proof) implements Effect {}

    /**
     * Makes the journal's entries durable, and no sooner than the blocks stored before them, so that no vote outlasts its
     * block. One is open at a time.
     */
    record Sync() implements Effect {}

    /** Makes this node's key batch, which takes long. One is open at a time for each epoch. */
    record GenerateKeys(long batch) implements Effect {}

    /** A peer showed our own valid signature, which the journal lacks. The core signs no more; the node must stop. */
    record RefuseToSign(int peer, Statement missing) implements Effect {}

    /** Asks nothing of the driver, and is there to be measured. */
    sealed interface Notice extends Effect {}

    /** The shreds of this block's last slice follow. Finalization latency runs from here. */
    record Proposed(BlockId block) implements Notice {}

    /** A certificate rose to this strength. Weak is always reported before strong. */
    record Certified(Certificate certificate, Strength strength) implements Notice {}

    /**
     * A block is final, held or not. Ancestors that become known only below the root show in {@link Commit} alone, as does
     * a block past its epoch's end slot that was not held, and so might have been void.
     */
    record Finalized(BlockId block, Finality finality) implements Notice {}

    /** The window that starts at this slot may build on this parent. */
    record ParentReady(long slot, BlockId parent) implements Notice {}

    /** The node has entered a run at this final block, as a voter or not. It comes before any effect of that run's replica. */
    record Entered(Audience members, BlockId start, boolean voting) implements Notice {}

    /**
     * To follow this peer, the node needs the set of this epoch: the peer's own, or that of the handover which it offers.
     * A proven checkpoint and its links would tell.
     */
    record Behind(int peer, long epoch) implements Notice {}

    /** A rule fired. */
    record Fired(Rule rule, long slot) implements Notice {}

    /** A message was dropped, through this peer's doing. */
    record Dropped(int peer, Drop reason) implements Notice {}
}
