package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;

/** A message that travels on the ordered stream between two validators. */
public sealed interface StreamMessage {
    /** The most signed messages in one {@link Resend}, {@link Witness} or {@link Shortcut}. */
    int MAX_SIGNED = 512;

    /** Returns the message that carries a vote, approval or certificate that is too long for a datagram. */
    static StreamMessage carrying(Datagram datagram) {
        return datagram instanceof SignedCertificate certificate
                ? new Certified(certificate)
                : new Resend(List.of((Signed) datagram));
    }

    /** Announces the sender's root. The receiver sends its own messages again, and its root too if asked. */
    record Status(long rootSlot, boolean wantsReply) implements StreamMessage {}

    /**
     * Says that the sender is in the epoch that the message names. A {@link RootRequest} in the epoch of its handover
     * fetches that.
     *
     * @param voting whether it has begun that epoch's run as a validator
     * @param handoverOf the epoch whose handover brought it there, if it holds that; else {@link #NONE}
     */
    record Announce(boolean voting, long handoverOf) implements StreamMessage {
        public static final long NONE = -1;
    }

    /** The sender's own votes and approvals, if they are sent again or are too long for a datagram. */
    record Resend(List<Signed> messages) implements StreamMessage {}

    /** Shows a newly connected validator the messages that it has signed, so that it can check its journal. */
    record Witness(List<Signed> messages, boolean last) implements StreamMessage {}

    /** Asks for a {@link Shortcut} in each of the next slots. */
    record Follow() implements StreamMessage {}

    /** Other validators' short messages that finalized one slot at the sender. */
    record Shortcut(List<Signed> messages) implements StreamMessage {}

    /** A certificate that is sent again, or is too long for a datagram. */
    record Certified(SignedCertificate certificate) implements StreamMessage {}

    record Batch(KeyBatch batch) implements StreamMessage {}

    record BatchRequest(int validator, long index) implements StreamMessage {}

    record RootRequest() implements StreamMessage {}

    record Root(FinalityProof proof) implements StreamMessage {}

    /** Up to {@link #MAX_SIGNED} of a root proof's messages. The first part answers a {@link RootRequest}, and has the headers. */
    record RootPart(int index, int count, FinalityProof part) implements StreamMessage {}

    /** Asks for the next part of the proof of the root in this slot. */
    record RootPartRequest(long slot, int index) implements StreamMessage {}

    /** Asks for a block, and for its ancestors in slots above {@code aboveSlot}. */
    record BlockRequest(BlockId block, long aboveSlot) implements StreamMessage {}

    /** The requested block, then its parent, and so on; empty if the sender does not hold it. */
    record Blocks(BlockId requested, List<Block> blocks) implements StreamMessage {
        public static final int MAX_BLOCKS = 256;

        /** No further ancestor is added to a reply of this size. */
        public static final int FULL_AT_BYTES = 2 << 20;
    }
}
