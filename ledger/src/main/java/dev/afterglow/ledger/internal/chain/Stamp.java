package dev.afterglow.ledger.internal.chain;

import org.jspecify.annotations.Nullable;

/**
 * What a block carries past genesis version 1. A genesis block has none.
 *
 * @param timeMillis the leader's clock, since 1970
 */
public record Stamp(long epoch, long timeMillis) {
    /** With a zero before it, this would be a block in slot 0 on a parent in slot 2, which no unstamped block is. */
    private static final int VERSION = 2;

    public static Stamp read(ByteReader in) {
        return new Stamp(in.slot(), in.slot());
    }

    public void write(ByteWriter out) {
        out.varint(epoch).varint(timeMillis);
    }

    /** Reads the stamp with which a block or header begins, if it has one. */
    static @Nullable Stamp readPrefix(ByteReader in) {
        ByteReader ahead = in.lookAhead();
        if (ahead.u8() != 0 || ahead.u8() != VERSION) {
            return null;
        }
        in.skip(2);
        return read(in);
    }

    static void writePrefix(@Nullable Stamp stamp, ByteWriter out) {
        if (stamp != null) {
            stamp.write(out.u8(0).u8(VERSION));
        }
    }
}
