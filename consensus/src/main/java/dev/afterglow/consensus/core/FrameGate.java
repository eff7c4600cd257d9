package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;

/** Judges a stream frame by its tag and length, before anything is built from it. Each request lets one reply in. */
final class FrameGate {
    /** Enough for a message of a few numbers and a hash. */
    private static final int SHORT_BYTES = 64;

    /** Replies that a peer may owe beyond this many are forfeited, so that it cannot save them up. */
    private static final int MOST_OWED = 128;

    private final Context context;
    private final IntPredicate isFollowed;
    private final Map<Integer, Integer> owedBlocks = new HashMap<>();
    private final BitSet owesProof = new BitSet();

    FrameGate(Context context, IntPredicate isFollowed) {
        this.context = context;
        this.isFollowed = isFollowed;
    }

    void askForBlocks(int peer, StreamMessage.BlockRequest request) {
        owedBlocks.merge(peer, 1, (owed, one) -> Math.min(owed + one, MOST_OWED));
        context.stream(peer, request);
    }

    /** Sends a request for a root proof, or for a part of one. */
    void askForProof(int peer, StreamMessage request) {
        owesProof.set(peer);
        context.stream(peer, request);
    }

    boolean admits(int peer, int tag, int bytes) {
        Drop reason = !takeDue(peer, tag) ? Drop.UNREQUESTED : bytes > mostBytes(tag) ? Drop.OVERSIZED : null;
        if (reason != null) {
            context.drop(peer, reason);
        }
        return reason == null;
    }

    private boolean takeDue(int peer, int tag) {
        return switch (tag) {
            case Wire.BLOCKS -> {
                boolean owed = owedBlocks.containsKey(peer);
                owedBlocks.computeIfPresent(peer, (same, count) -> count > 1 ? count - 1 : null);
                yield owed;
            }
            case Wire.ROOT, Wire.ROOT_PART -> {
                boolean owed = owesProof.get(peer);
                owesProof.clear(peer);
                yield owed;
            }
            case Wire.SHORTCUT -> isFollowed.test(peer);
            case Wire.CERTIFIED -> context.parameters.sendsCertificates();
            default -> true;
        };
    }

    private long mostBytes(int tag) {
        long signed = SHORT_BYTES + Signed.MAX_SIGNATURE_BYTES;
        long blocks = Math.max(
                StreamMessage.Blocks.FULL_AT_BYTES, (long) context.parameters.maxSlices() * Slice.MAX_CONTENT_BYTES);
        return SHORT_BYTES
                + switch (tag) {
                    case Wire.RESEND, Wire.WITNESS, Wire.SHORTCUT -> StreamMessage.MAX_SIGNED * signed;
                    case Wire.CERTIFIED -> context.validators.size() * signed;
                    case Wire.BATCH -> context.bounds.keyBatch();
                    case Wire.ROOT, Wire.ROOT_PART -> context.bounds.rootProof();
                    case Wire.BLOCKS -> blocks + StreamMessage.Blocks.MAX_BLOCKS * SHORT_BYTES;
                    default -> 0;
                };
    }
}
