package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;

/**
 * What one one-time key signs. The key is named by kind, slot and index.
 *
 * @param hash a block's hash, a slice's digest, or {@link Hash#ZERO} if the kind names neither
 */
public record Statement(Kind kind, long slot, int index, Hash hash) {
    /** Returns the journal entry that stands for every slice of the window with this last slot. It is never signed. */
    public static Statement windowEndingAt(long lastSlot) {
        return new Statement(Kind.SLICE, lastSlot, 0, Hash.ZERO);
    }

    /** Reads: kind, slot, then index and hash for the kinds that have them. */
    public static Statement read(ByteReader in) {
        return readAfterKind(Kind.ALL.get(in.count(Kind.ALL.size() - 1)), in);
    }

    static Statement readAfterKind(Kind kind, ByteReader in) {
        long slot = in.slot();
        int index = kind.allowance() > 1 ? in.count(kind.allowance() - 1) : 0;
        return new Statement(kind, slot, index, kind.namesHash() ? in.hash() : Hash.ZERO);
    }

    public void write(ByteWriter out) {
        out.u8(kind.ordinal()).varint(slot);
        if (kind.allowance() > 1) {
            out.varint(index);
        }
        if (kind.namesHash()) {
            out.hash(hash);
        }
    }

    public BlockId block() {
        return new BlockId(slot, hash);
    }

    /** Returns this without a vote's index, which differs between voters. Long-term keys sign it, so that votes add up. */
    public Statement shared() {
        return index == 0 || kind == Kind.SLICE ? this : new Statement(kind, slot, 0, hash);
    }

    /** Tells whether no correct validator signs both this and the other. */
    public boolean conflictsWith(Statement other) {
        return slot == other.slot && (rulesOut(other) || other.rulesOut(this));
    }

    private boolean rulesOut(Statement other) {
        return switch (kind) {
            case NOTAR -> other.kind == Kind.SKIP || (other.kind == Kind.NOTAR && !hash.equals(other.hash));
            case FINAL ->
                other.kind == Kind.SKIP || other.kind == Kind.SKIP_FALLBACK || other.kind == Kind.NOTAR_FALLBACK;
            default -> false;
        };
    }

    @Override
    public String toString() {
        return kind + "(" + (kind.namesHash() ? block() : slot) + ")";
    }
}
