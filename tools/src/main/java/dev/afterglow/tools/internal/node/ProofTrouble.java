package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.internal.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Words what keeps root proofs from arriving, at most once a minute. The consensus thread only counts. */
final class ProofTrouble {
    private static final long EVERY = TimeUnit.MINUTES.toNanos(1);

    /** A peer or two that restart, or lie about their root, are no news. */
    private static final int UNANSWERED_WORTH_TELLING = 5;

    private final AtomicInteger tooLarge = new AtomicInteger();
    private final AtomicInteger unanswered = new AtomicInteger();
    private @Nullable Long lastTold;

    void onRule(Rule rule) {
        if (rule == Rule.ROOT_PROOF_TOO_LARGE) {
            tooLarge.incrementAndGet();
        } else if (rule == Rule.ROOT_REQUEST_UNANSWERED) {
            unanswered.incrementAndGet();
        } else if (rule == Rule.CAUGHT_UP) {
            unanswered.set(0);
        }
    }

    List<String> warnings(long now) {
        List<String> lines = new ArrayList<>();
        if (lastTold != null && now - lastTold < EVERY) {
            return lines;
        }
        if (tooLarge.getAndSet(0) > 0) {
            lines.add(
                    "a peer that is behind asked for the root proof, which is over 16 MiB and cannot be sent in this network; that peer cannot catch up from this node");
        }
        if (unanswered.get() >= UNANSWERED_WORTH_TELLING) {
            lines.add(
                    unanswered.getAndSet(0)
                            + " requests for a root proof got no answer from peers that claim to be ahead; their logs tell if the proof is too large to send");
        }
        if (!lines.isEmpty()) {
            lastTold = now;
        }
        return lines;
    }
}
