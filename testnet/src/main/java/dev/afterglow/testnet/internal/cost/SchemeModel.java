package dev.afterglow.testnet.internal.cost;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Kind;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One way to sign votes and to spread certificates.
 *
 * @param implemented whether a node can run it; the others exist only as sizes and times
 * @param signatures by kind of message
 * @param keys what each validator publishes for one batch of slots
 * @param aggregate null for DQS
 */
public record SchemeModel(
        String name,
        boolean implemented,
        Parameters.Approvals approvals,
        Map<Kind, Signature> signatures,
        KeyBatches keys,
        @Nullable Aggregate aggregate) {
    /**
     * The published keys.
     *
     * @param oneTimeKeyBytes the length of the public key that each message uses up, if any
     * @param generateMicros the CPU time to make one batch
     */
    public record KeyBatches(int bytes, int oneTimeKeyBytes, double generateMicros) {
        static final KeyBatches NONE = new KeyBatches(0, 0, 0);
    }

    /** Returns a single validator's signature for this kind of message. */
    public Signature signature(Kind kind) {
        return Objects.requireNonNull(signatures.get(kind));
    }

    /** Returns how a node that voted for a block approves its Notar certificate. */
    public Kind notarApproval() {
        return approvals == Parameters.Approvals.BY_REFERENCE ? Kind.APPROVE_NOTAR_BY_REFERENCE : Kind.APPROVE_NOTAR;
    }
}
