package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.NetClock;
import java.util.Arrays;

/** Knows which reliable messages have come over one connection, and when to say so. */
public final class ReliableReceiver {
    /** Long enough for the next vote of a slot to carry the acknowledgement, or for two to share one. */
    public static final long HOLD = 56 * NetClock.MILLI;

    static final long LONGEST_HOLD = HOLD + Datagrams.TIMER_GRID;
    static final long HOLD_UNIT = 16_000;

    /** So many unacknowledged messages are answered at once, to keep the sender's window open. */
    private static final int MOST_HELD = 32;

    private final BitRing arrived = new BitRing();
    /** All numbers below this one have come. */
    private long awaited;

    private long highest = -1;
    private long highestAt;
    private int held;
    private long due = NetClock.NEVER;

    /** Takes a sequence number's low 16 bits, and says whether its message is new. */
    boolean accept(int lowBits, long now) {
        int ahead = (short) (lowBits - awaited);
        long number = awaited + ahead;
        if (ahead < 0 || ahead >= BitRing.SIZE || arrived.get(number)) {
            due = now;
            return false;
        }
        boolean inOrder = number == highest + 1;
        due = inOrder && ++held < MOST_HELD ? Math.min(due, now + HOLD) : now;
        if (number > highest) {
            highest = number;
            highestAt = now;
        }
        arrived.set(number);
        while (arrived.get(awaited)) arrived.clear(awaited++);
        return true;
    }

    /** When an acknowledgement must leave, even alone. */
    long due() {
        return due;
    }

    /** Writes the acknowledgement, sets its flags in the header, and returns the position after it. */
    int writeAck(byte[] datagram, int start, long now) {
        due = NetClock.NEVER;
        held = 0;
        datagram[0] |= DatagramFormat.ACK;
        int at = DatagramFormat.put(datagram, start, 2, awaited);
        at = DatagramFormat.put(datagram, at, 2, Math.min(0xffff, (now - highestAt) / HOLD_UNIT));
        if (highest < awaited) return at;

        datagram[0] |= DatagramFormat.GAPS;
        int bits = (int) (highest - awaited);
        int length = (bits + 7) / 8;
        at = DatagramFormat.put(datagram, at, 1, length);
        Arrays.fill(datagram, at, at + length, (byte) 0);
        for (int i = 0; i < bits; i++) {
            if (arrived.get(awaited + 1 + i)) datagram[at + i / 8] |= (byte) (1 << (i % 8));
        }
        return at + length;
    }
}
