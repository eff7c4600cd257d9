package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Serves this node's root proof, or its handover. One of many messages goes in parts, which the asker pulls one by one.
 *
 * <p>The root moves on while parts are pulled, so a proof that was begun is kept. All askers share it, and only the
 * latest two are kept, so no number of peers can make the node hold more.
 */
final class RootServer {
    /** A proof in parts, and the next part of each peer that is pulling it. */
    private record Offer(List<FinalityProof> parts, long freshUntil, Map<Integer, Integer> nextPart) {
        long slot() {
            return parts.get(0).block().slot();
        }
    }

    private static final int KEPT_OFFERS = 2;

    private final Scope scope;
    private final BiConsumer<Integer, StreamMessage> sender;
    private final Throttle replies;
    private final Deque<Offer> offers = new ArrayDeque<>();
    private @Nullable FinalityProof root;

    /** Whether the root's proof fits a frame; null until a peer asks. */
    private @Nullable Boolean fitsFrame;

    RootServer(Scope scope, BiConsumer<Integer, StreamMessage> sender) {
        this.sender = sender;
        this.scope = scope;
        this.replies = new Throttle(scope, this::reply);
    }

    void onRoot(FinalityProof proof) {
        root = proof;
        fitsFrame = null;
    }

    void onRequest(int peer) {
        replies.request(peer);
    }

    /** Serves each part once for each request of the whole, which bounds the traffic. */
    void onPartRequest(int peer, StreamMessage.RootPartRequest request) {
        for (Offer offer : offers) {
            if (offer.slot() == request.slot() && offer.nextPart.remove(peer, request.index())) {
                send(peer, offer, request.index());
                return;
            }
        }
        scope.drop(peer, Drop.UNREQUESTED);
    }

    void tick() {
        replies.tick();
    }

    private void reply(int peer) {
        FinalityProof proof = root;
        if (proof == null) {
            return;
        }
        if (scope.parameters.sendsProofsInParts() && proof.messages().size() > StreamMessage.MAX_SIGNED) {
            offers.forEach(offer -> offer.nextPart.remove(peer));
            send(peer, freshOffer(proof), 0);
        } else if (fitsFrame(proof)) {
            sender.accept(peer, new StreamMessage.Root(proof));
        } else {
            scope.fired(Rule.ROOT_PROOF_TOO_LARGE, proof.block().slot());
        }
    }

    /** An offer stays the latest for as long as pulling it may take, so it is kept that long for its last asker too. */
    private Offer freshOffer(FinalityProof proof) {
        Offer latest = offers.peekLast();
        if (latest != null
                && (scope.now() < latest.freshUntil
                        || latest.slot() == proof.block().slot())) {
            return latest;
        }
        List<FinalityProof> parts = ProofParts.split(proof);
        Offer offer = new Offer(parts, scope.afterDeltas(ProofParts.PATIENCE_DELTAS * parts.size()), new HashMap<>());
        offers.addLast(offer);
        if (offers.size() > KEPT_OFFERS) {
            offers.removeFirst();
        }
        return offer;
    }

    private void send(int peer, Offer offer, int index) {
        if (index + 1 < offer.parts.size()) {
            offer.nextPart.put(peer, index + 1);
        }
        sender.accept(peer, new StreamMessage.RootPart(index, offer.parts.size(), offer.parts.get(index)));
    }

    private boolean fitsFrame(FinalityProof proof) {
        if (fitsFrame == null) {
            fitsFrame = scope.bounds.rootProof() < Wire.MAX_FRAME_BYTES
                    || Wire.encode(new StreamMessage.Root(proof)).length <= Wire.MAX_FRAME_BYTES;
        }
        return fitsFrame;
    }
}
