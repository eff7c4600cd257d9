package dev.afterglow.testnet.internal.check;

import dev.afterglow.ledger.Origin;
import org.jspecify.annotations.Nullable;

/**
 * A transaction of the search's stand-in application. It succeeds if it has its sender's next number.
 *
 * @param sender from 1, or {@link #NOBODY} for a note that keeps no order
 * @param variant tells apart rivals, which have the same sender and number
 */
record Note(int sender, int number, int variant) {
    static final int NOBODY = 0;
    static final int SENDERS = 3;

    private static final int BYTES = 3;

    /** Returns null for junk, which fails the application's check. */
    static @Nullable Note read(byte[] bytes) {
        return bytes.length == BYTES ? new Note(bytes[0], bytes[1], bytes[2]) : null;
    }

    static int senderNamed(String name) {
        return name.charAt(0) - '0';
    }

    byte[] toBytes() {
        return new byte[] {(byte) sender, (byte) number, (byte) variant};
    }

    Origin origin() {
        return sender == NOBODY ? Origin.NONE : new Origin(Integer.toString(sender), number);
    }

    @Override
    public String toString() {
        return "transaction " + sender + "/" + number + "'".repeat(variant);
    }
}
