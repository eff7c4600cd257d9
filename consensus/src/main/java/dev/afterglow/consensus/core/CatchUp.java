package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import java.util.BitSet;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Pulls a root proof from peers that say they are ahead, one peer at a time. */
final class CatchUp {
    /** A peer that is only a message ahead is not worth a proof. */
    private static final double GRACE_DELTAS = 0.5;

    private static final double PATIENCE_DELTAS = 4;

    private final Context context;
    private final ProofChecker checker;
    private final FrameGate gate;

    /** Announced roots. A peer's word decides only whom to ask. */
    private final NavigableMap<Integer, Long> ahead = new TreeMap<>();

    /** Checking a proof takes long, and no correct peer sends a false one. */
    private final BitSet liars = new BitSet();

    private final BitSet asked = new BitSet();
    private @Nullable ProofParts arriving;
    private int lastAsked;
    private boolean awaitsReply;
    private long nextPull = Scope.NEVER;

    CatchUp(Context context, ProofChecker checker, FrameGate gate) {
        this.context = context;
        this.checker = checker;
        this.gate = gate;
        this.lastAsked = context.self;
    }

    void onStatus(int peer, long rootSlot) {
        if (rootSlot > context.root().slot() && !liars.get(peer)) {
            ahead.put(peer, rootSlot);
            if (nextPull == Scope.NEVER) {
                nextPull = context.wakeAt(context.afterDeltas(GRACE_DELTAS));
            }
        }
    }

    /** Takes a part of a proof and asks for the next. Returns the whole proof with the last part, for {@link #onReply}. */
    @Nullable
    FinalityProof onPart(int peer, StreamMessage.RootPart part) {
        if (part.index() == 0 && asked.get(peer) && arriving == null) {
            arriving = new ProofParts(context.parameters, peer, part);
        }
        ProofParts parts = arriving;
        if (parts == null || !parts.awaits(peer, part)) {
            context.drop(peer, Drop.UNREQUESTED);
            return null;
        }
        arriving = null;
        if (!parts.add(part.part())) {
            distrust(peer);
            return null;
        }
        if (parts.isComplete() || parts.block.slot() <= context.root().slot()) {
            return parts.join();
        }
        arriving = parts;
        lastAsked = peer;
        nextPull = context.wakeAt(context.afterDeltas(ProofParts.PATIENCE_DELTAS));
        gate.askForProof(peer, new StreamMessage.RootPartRequest(parts.block.slot(), parts.nextIndex()));
        return null;
    }

    /** Returns how the proof finalizes if it was asked for, holds, and is above our root; else null. */
    @Nullable
    Finality onReply(int peer, FinalityProof proof) {
        if (!asked.get(peer)) {
            context.drop(peer, Drop.UNREQUESTED);
            return null;
        }
        asked.clear(peer);
        if (peer == lastAsked) {
            awaitsReply = false;
            nextPull = context.wakeAt(context.afterDeltas(GRACE_DELTAS));
        }
        if (proof.block().slot() <= context.root().slot()) {
            context.drop(peer, Drop.BELOW_ROOT);
            return null;
        }
        try {
            return checker.checkRoot(proof);
        } catch (InvalidProofException e) {
            distrust(peer);
            return null;
        }
    }

    void tick() {
        if (!context.isDue(nextPull)) {
            return;
        }
        arriving = null;
        if (awaitsReply) {
            awaitsReply = false;
            context.fired(Rule.ROOT_REQUEST_UNANSWERED, context.root().slot());
        }
        ahead.values().removeIf(slot -> slot <= context.root().slot());
        if (ahead.isEmpty()) {
            nextPull = Scope.NEVER;
            return;
        }
        Integer next = ahead.higherKey(lastAsked);
        lastAsked = next != null ? next : ahead.firstKey();
        ahead.remove(lastAsked);
        asked.set(lastAsked);
        awaitsReply = true;
        gate.askForProof(lastAsked, new StreamMessage.RootRequest());
        nextPull = context.wakeAt(context.afterDeltas(PATIENCE_DELTAS));
    }

    long heldBytes() {
        return arriving == null ? 0 : arriving.bytes();
    }

    private void distrust(int peer) {
        liars.set(peer);
        asked.clear(peer);
        ahead.remove(peer);
        context.drop(peer, Drop.BAD_PROOF);
    }
}
