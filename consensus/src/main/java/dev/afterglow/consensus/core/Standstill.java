package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Mends what links have lost: tells peers of our root, and sends them our messages, certificates and keys again. */
final class Standstill {
    /** Ten seconds at the default delta. */
    private static final int STANDSTILL_DELTAS = 40;

    /** Messages just below the root are ordinary stragglers. */
    private static final int FAR_BEHIND_SLOTS = 4 * Window.SLOTS;

    private final Context context;
    private final Notary notary;
    private final KeyRenewal renewal;
    private final CertificateExchange certificates;
    private final Throttle announcements;
    private final Throttle resends;
    private final BitSet awaitingReply = new BitSet();

    /** By peer: its root when it last got our key batches on this link. Only a new root makes it take ones that it refused. */
    private final Map<Integer, Long> batchesSentAt = new HashMap<>();

    private final BitSet owedBatches = new BitSet();
    private long deadline;

    Standstill(Context context, Notary notary, KeyRenewal renewal, CertificateExchange certificates) {
        this.context = context;
        this.notary = notary;
        this.renewal = renewal;
        this.certificates = certificates;
        this.announcements = new Throttle(context, peer -> context.stream(peer, status(true)));
        this.resends = new Throttle(context, this::resend);
        onProgress();
    }

    /** Shows the peer its own messages first, so that it has checked its journal before it acts on anything else. */
    void onConnected(int peer, List<Signed> signedByPeer) {
        batchesSentAt.remove(peer);
        List<List<Signed>> parts = split(signedByPeer);
        for (int i = 0; i < parts.size(); i++) {
            context.stream(peer, new StreamMessage.Witness(parts.get(i), i == parts.size() - 1));
        }
        context.stream(peer, status(false));
    }

    void onStatus(int peer, StreamMessage.Status status) {
        if (status.wantsReply()) {
            awaitingReply.set(peer);
        }
        if (status.rootSlot() > batchesSentAt.getOrDefault(peer, -1L)) {
            batchesSentAt.put(peer, status.rootSlot());
            owedBatches.set(peer);
        }
        resends.request(peer);
    }

    /** A message outside the live range: one of us is behind, and what we dropped must come again. */
    void onOutOfRange(int peer, long slot) {
        if (slot > context.root().slot()
                || slot + FAR_BEHIND_SLOTS < context.root().slot()) {
            announcements.request(peer);
        }
    }

    /** After catching up, all that peers sent before was out of range. */
    void onCaughtUp() {
        context.emit(new Effect.StreamToAll(status(false)));
    }

    void onProgress() {
        deadline = context.wakeAt(context.afterDeltas(STANDSTILL_DELTAS));
    }

    void tick() {
        announcements.tick();
        resends.tick();
        if (context.isDue(deadline)) {
            context.fired(Rule.STANDSTILL, context.root().slot());
            context.emit(new Effect.StreamToAll(status(true)));
            onProgress();
        }
    }

    private void resend(int peer) {
        if (awaitingReply.get(peer)) {
            awaitingReply.clear(peer);
            context.stream(peer, status(false));
        }
        if (owedBatches.get(peer)) {
            // A peer that still lacks one asks for it when a message needs it.
            owedBatches.clear(peer);
            renewal.ownBatches().forEach(batch -> context.stream(peer, new StreamMessage.Batch(batch)));
        }
        certificates.live().forEach(certificate -> context.stream(peer, new StreamMessage.Certified(certificate)));
        List<Signed> own = notary.released();
        if (!own.isEmpty()) {
            split(own).forEach(part -> context.stream(peer, new StreamMessage.Resend(part)));
        }
    }

    private StreamMessage status(boolean wantsReply) {
        return new StreamMessage.Status(context.root().slot(), wantsReply);
    }

    /** Returns at least one part. */
    private static List<List<Signed>> split(List<Signed> messages) {
        List<List<Signed>> parts = new ArrayList<>();
        for (int from = 0; from == 0 || from < messages.size(); from += StreamMessage.MAX_SIGNED) {
            parts.add(List.copyOf(messages.subList(from, Math.min(messages.size(), from + StreamMessage.MAX_SIGNED))));
        }
        return parts;
    }
}
