package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.TransportDrop;
import org.jspecify.annotations.Nullable;

/**
 * The datagram layout. Numbers are big-endian.
 *
 * <pre>
 * version and flags (1) | sender (2) | packet number, low bits (3)
 * if PING: time stamp (4)
 * if PONG: the stamp echoed (4)
 * if ACK:  next sequence number awaited (2) | time held, in 16 microseconds (2)
 * if GAPS: length (1) | one bit for each later sequence number
 * messages, each: RELIABLE, NUMBERED and length (2) | if NUMBERED: sequence number (2) | bytes
 * tag (16)
 * </pre>
 *
 * A reliable message without a number follows the reliable message before it.
 */
public final class DatagramFormat {
    public static final int MAX_DATAGRAM = 1160;
    public static final int MAX_MESSAGE = 1120;

    public static final int VERSION = 1;
    static final int HEADER = 6;
    static final int TAG = 16;
    public static final int KEY = 32;

    static final int PING = 1;
    static final int PONG = 2;
    static final int ACK = 4;
    static final int GAPS = 8;

    static final int RELIABLE = 0x8000;
    static final int NUMBERED = 0x4000;
    static final int LENGTH = 0x3fff;

    private DatagramFormat() {}

    /** Why a datagram cannot be one of ours, if that shows without any key. */
    public static @Nullable TransportDrop screen(byte[] datagram, int length) {
        if (length > MAX_DATAGRAM) return TransportDrop.OVERSIZED;
        if (length < HEADER + TAG) return TransportDrop.TRUNCATED;
        return (datagram[0] & 0xff) >>> 4 == VERSION ? null : TransportDrop.VERSION;
    }

    static int sender(byte[] datagram) {
        return (int) get(datagram, 1, 2);
    }

    /** Reads an unsigned number of {@code width} bytes. */
    public static long get(byte[] bytes, int at, int width) {
        long value = 0;
        for (int i = 0; i < width; i++) value = (value << 8) | (bytes[at + i] & 0xff);
        return value;
    }

    /** Writes a number's low {@code width} bytes, and returns the position after them. */
    static int put(byte[] bytes, int at, int width, long value) {
        for (int i = 0; i < width; i++) bytes[at + i] = (byte) (value >>> (8 * (width - 1 - i)));
        return at + width;
    }

    public static void checkMessage(byte[] message) {
        if (message.length == 0 || message.length > MAX_MESSAGE) {
            throw new IllegalArgumentException("a message has 1 to 1,120 bytes, not " + message.length);
        }
    }
}
