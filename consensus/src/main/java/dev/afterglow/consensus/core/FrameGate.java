package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Parameters;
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

    private final Scope scope;
    private final IntPredicate isFollowed;
    private final Map<Integer, Integer> owedBlocks = new HashMap<>();
    private final BitSet owesProof = new BitSet();
    private long longestProof;

    FrameGate(Scope scope, IntPredicate isFollowed) {
        this.scope = scope;
        this.isFollowed = isFollowed;
        this.longestProof = scope.bounds.rootProof();
    }

    /** Lets in proofs as long as this run's can be. */
    void allowFor(Parameters run) {
        longestProof = Math.max(longestProof, new Bounds(run).rootProof());
    }

    void askForBlocks(int peer, StreamMessage.BlockRequest request) {
        owedBlocks.merge(peer, 1, (owed, one) -> Math.min(owed + one, MOST_OWED));
        scope.stream(peer, request);
    }

    /** Sends a request for a root proof, or for a part of one. */
    void askForProof(int peer, StreamMessage request) {
        expectProof(peer);
        scope.stream(peer, request);
    }

    void expectProof(int peer) {
        owesProof.set(peer);
    }

    /** Tells whether a frame with this tag would be a reply that this peer owes. */
    boolean expects(int peer, int tag) {
        return tag == Wire.BLOCKS
                ? owedBlocks.containsKey(peer)
                : (tag == Wire.ROOT || tag == Wire.ROOT_PART) && owesProof.get(peer);
    }

    boolean admits(int peer, int tag, int bytes) {
        Drop reason = !takeDue(peer, tag) ? Drop.UNREQUESTED : bytes > mostBytes(tag) ? Drop.OVERSIZED : null;
        if (reason != null) {
            scope.drop(peer, reason);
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
            case Wire.CERTIFIED -> scope.parameters.sendsCertificates();
            default -> true;
        };
    }

    private long mostBytes(int tag) {
        long signed = SHORT_BYTES + Signed.MAX_SIGNATURE_BYTES;
        long blocks = Math.max(
                StreamMessage.Blocks.FULL_AT_BYTES, (long) scope.parameters.maxSlices() * Slice.MAX_CONTENT_BYTES);
        return SHORT_BYTES
                + switch (tag) {
                    case Wire.RESEND, Wire.WITNESS, Wire.SHORTCUT -> StreamMessage.MAX_SIGNED * signed;
                    case Wire.CERTIFIED -> scope.parameters.validators().size() * signed;
                    case Wire.BATCH -> scope.bounds.keyBatch();
                    case Wire.ROOT, Wire.ROOT_PART -> longestProof;
                    case Wire.BLOCKS -> blocks + StreamMessage.Blocks.MAX_BLOCKS * SHORT_BYTES;
                    default -> 0;
                };
    }
}
