package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.BlockId;
import org.jspecify.annotations.Nullable;

/** An input to the core. A peer's number is authenticated by its link, and is never this node's own. */
public sealed interface Event {
    /** A vote, approval or shred arrived. */
    record Received(int peer, Datagram datagram) implements Event {}

    /** A stream message arrived. */
    record Streamed(int peer, StreamMessage message) implements Event {}

    /** A new link to this peer is up. What was sent before may have been lost. */
    record Connected(int peer) implements Event {}

    /** The link to this peer is down, so it is not worth asking. */
    record Disconnected(int peer) implements Event {}

    /** Answers {@link Effect.Sync}. */
    record Synced() implements Event {}

    /** Answers {@link Effect.GenerateKeys}. */
    record KeysGenerated(KeyBatch batch) implements Event {}

    /** The wall clock shows this time since 1970. Until the next such event, it is taken to keep pace with the timers. */
    record WallClock(long millis) implements Event {}

    /** For {@link Runs}: a {@link Received}, {@link Streamed} or {@link KeysGenerated} of this epoch. */
    record InEpoch(long epoch, Event event) implements Event {}

    /**
     * For {@link Runs}: this epoch has a run with the current set, and the run after it has the next. Only this node's own
     * execution or a proven checkpoint may say so. Repeats and old news do no harm.
     */
    record SetsKnown(long epoch, Membership current, Membership next) implements Event {}

    /**
     * For {@link Runs}: a follower or a snapshot has moved the stored chain's tip here.
     *
     * @param proof a finality proof that was found to hold, if there is one. That of a last block serves as a handover.
     */
    record Followed(BlockId tip, @Nullable FinalityProof proof) implements Event {}

    /** For {@link Runs}: answers {@link Effect.SyncChain}. */
    record ChainSynced() implements Event {}
}
