package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import org.jspecify.annotations.Nullable;

/**
 * Names a certificate. Under DQS it is a local event; only the baselines send one, as a {@link SignedCertificate}.
 *
 * @param hash the block for Notar and NotarFallback, else {@link Hash#ZERO}
 */
public record Certificate(Type type, long slot, Hash hash) {
    /** The five certificates, each with its votes and the approval that stands for it. The order is part of formats. */
    public enum Type {
        NOTAR(Kind.APPROVE_NOTAR),
        NOTAR_FALLBACK(Kind.APPROVE_NOTAR_FALLBACK),
        SKIP(Kind.APPROVE_SKIP),
        FINAL(Kind.APPROVE_FINAL),
        FAST_FINAL(Kind.APPROVE_FAST_FINAL);

        private final Kind approval;

        Type(Kind approval) {
            this.approval = approval;
        }

        public Kind approval() {
            return approval;
        }

        /** Returns the kind of vote that makes this certificate. */
        public Kind vote() {
            return switch (this) {
                case NOTAR, NOTAR_FALLBACK, FAST_FINAL -> Kind.NOTAR;
                case SKIP -> Kind.SKIP;
                case FINAL -> Kind.FINAL;
            };
        }

        /** Returns the other kind of vote that counts toward it, if there is one. */
        public @Nullable Kind fallbackVote() {
            return switch (this) {
                case NOTAR_FALLBACK -> Kind.NOTAR_FALLBACK;
                case SKIP -> Kind.SKIP_FALLBACK;
                case NOTAR, FINAL, FAST_FINAL -> null;
            };
        }
    }

    public static Certificate of(Type type, BlockId block) {
        return new Certificate(type, block.slot(), type.approval.namesHash() ? block.hash() : Hash.ZERO);
    }

    public BlockId block() {
        return new BlockId(slot, hash);
    }

    @Override
    public String toString() {
        return type + "(" + (type.approval.namesHash() ? block() : slot) + ")";
    }
}
