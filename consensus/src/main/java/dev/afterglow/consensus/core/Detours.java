package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Lets finality take a detour that is quicker than the direct links, as an aggregate certificate would.
 *
 * <p>A peer whose Final approval comes well before this node can finalize is better placed. The node follows it, and
 * the peer then passes on the preimages that finalized each block there. A follower verifies them like any other
 * message, so a peer that lies or falls silent can take away only the gain.
 */
final class Detours {
    /** How long following lasts unless it is renewed. */
    private static final int LEASE_SLOTS = 16;

    /** The smallest followers beyond this many are not served. */
    private static final int MOST_FOLLOWERS = 128;

    private static final double LEAST_LEAD_DELTAS = 0.01;
    private static final int NOBODY = -1;
    private static final Set<Kind> PASSED_ON =
            EnumSet.of(Kind.FINAL, Kind.APPROVE_FINAL, Kind.APPROVE_NOTAR_BY_REFERENCE);

    /** The first peer to approve Final in a slot, and the time by which following it would have paid. */
    private record Herald(int peer, long paysFrom) {}

    private final Context context;
    private final Pool pool;

    /** Only preimages are short enough to pass on by the hundred. */
    private final boolean enabled;

    private final NavigableMap<Long, Herald> heralds = new TreeMap<>();

    /** By rank: the last slot to pass on. */
    private final NavigableMap<Integer, Long> followers = new TreeMap<>();

    private long finalized;
    private int followed = NOBODY;
    private long leaseEnd;
    private long lastShortcut;
    private boolean helped;

    Detours(Context context, Pool pool) {
        this.context = context;
        this.pool = pool;
        this.finalized = Math.max(0, context.firstSlot() - 1);
        this.enabled = context.parameters.approvals() == Parameters.Approvals.BY_REFERENCE;
    }

    /** Sees a live slot's message from its signer. Whom to follow is no matter of safety, so it need not be verified. */
    void onSigned(Signed message) {
        if (enabled && message.kind() == Kind.APPROVE_FINAL && message.slot() > finalized) {
            heralds.computeIfAbsent(
                    message.slot(), slot -> new Herald(message.signer(), context.afterDeltas(LEAST_LEAD_DELTAS)));
        }
    }

    void onFinalized(BlockId block) {
        long slot = block.slot();
        followers.values().removeIf(last -> last < slot);
        List<Signed> shortcut = followers.isEmpty() ? List.of() : shortcutTo(block);
        if (!shortcut.isEmpty()) {
            StreamMessage message = new StreamMessage.Shortcut(shortcut);
            followers.keySet().forEach(rank -> context.stream(context.validators.atRank(rank), message));
        }
        Herald herald = heralds.get(slot);
        if (helped && slot >= leaseEnd - LEASE_SLOTS / 2) {
            follow(followed, slot);
        } else if (herald != null && slot >= leaseEnd && context.now() >= herald.paysFrom()) {
            follow(herald.peer(), slot);
        }
        finalized = Math.max(finalized, slot);
        heralds.headMap(finalized, true).clear();
    }

    boolean follows(int peer) {
        return peer == followed;
    }

    void onFollow(int peer) {
        if (!enabled) {
            context.drop(peer, Drop.UNREQUESTED);
            return;
        }
        followers.put(context.validators.rankOf(peer), finalized + LEASE_SLOTS);
        if (followers.size() > MOST_FOLLOWERS) {
            followers.pollLastEntry();
        }
    }

    /** Takes at most one shortcut a slot, and only from the followed peer, which bounds the work that it can cause. */
    void onShortcut(int peer, List<Signed> messages) {
        long slot = messages.isEmpty() ? 0 : messages.get(0).slot();
        if (peer != followed || slot <= lastShortcut || context.isTooFarAhead(slot)) {
            context.drop(peer, Drop.UNREQUESTED);
            return;
        }
        lastShortcut = slot;
        if (slot <= finalized || slot < context.lowestSlot() || context.isEarly(slot)) {
            return;
        }
        List<Signed> news =
                messages.stream().filter(message -> isNews(message, slot)).toList();
        // Verified before the pool sees them: a forgery there would take the place of the signer's own message.
        // A failure need not be this peer's fault: a byzantine signer may have shown it another key batch.
        boolean[] valid = context.keys.verify(news);
        for (int i = 0; i < valid.length; i++) {
            if (valid[i]) {
                helped = true;
                pool.add(news.get(i));
            }
        }
    }

    private boolean isNews(Signed message, long slot) {
        int signer = message.signer();
        return message.slot() == slot
                && PASSED_ON.contains(message.kind())
                && signer != context.self
                && context.validators.contains(signer)
                && context.keys.holds(signer, slot)
                && pool.slot(slot).messages.get(signer, message.kind(), 0) == null;
    }

    private void follow(int peer, long slot) {
        followed = peer;
        leaseEnd = slot + LEASE_SLOTS;
        helped = false;
        context.stream(peer, new StreamMessage.Follow());
    }

    /**
     * Returns the messages behind weak Final, and approvals of Notar. The notar votes that those refer to are long, but
     * left a round earlier, and come by the direct links.
     */
    private List<Signed> shortcutTo(BlockId block) {
        CertificateState slow = pool.state(Certificate.of(Certificate.Type.FINAL, block));
        Support approvals = pool.state(Certificate.of(Certificate.Type.NOTAR, block)).approvals;
        long weak = context.parameters.certificateRule().weakStake();
        if (!slow.canProveWeak()) {
            return List.of();
        }
        List<Signed> messages = new ArrayList<>();
        slow.proveWeak(messages);
        approvals.verifyUpTo(weak);
        if (approvals.verifiedStake() >= weak) {
            // As many as fit, since the follower can count only those whose notar votes have reached it.
            long strong = context.parameters.certificateRule().strongStake();
            approvals.prove(approvals.verifiedStake() >= strong ? strong : weak, messages);
        }
        messages.removeIf(message -> !PASSED_ON.contains(message.kind()));
        return List.copyOf(messages.subList(0, Math.min(messages.size(), StreamMessage.MAX_SIGNED)));
    }
}
