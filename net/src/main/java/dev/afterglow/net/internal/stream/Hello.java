package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The first frame in each direction: wire version (2), network id (32), and the key of its sender's datagrams (32). */
final class Hello {
    static final int NETWORK_ID_BYTES = TransportConfig.NETWORK_ID_BYTES;

    private static final int KEY_AT = 2 + NETWORK_ID_BYTES;
    private static final int LENGTH = KEY_AT + DatagramFormat.KEY;

    private Hello() {}

    static byte[] encode(byte[] networkId, byte[] key) {
        return ByteBuffer.allocate(LENGTH)
                .putShort((short) DatagramFormat.VERSION)
                .put(networkId)
                .put(key)
                .array();
    }

    /** Why a hello must be refused, if it must. */
    static @Nullable TransportDrop check(byte[] hello, byte[] networkId) {
        if (hello.length < 2) return TransportDrop.MALFORMED;
        if (DatagramFormat.get(hello, 0, 2) != DatagramFormat.VERSION) return TransportDrop.VERSION;
        if (hello.length != LENGTH) return TransportDrop.MALFORMED;
        return Arrays.equals(hello, 2, KEY_AT, networkId, 0, NETWORK_ID_BYTES) ? null : TransportDrop.WRONG_NETWORK;
    }

    static byte[] key(byte[] hello) {
        return Arrays.copyOfRange(hello, KEY_AT, LENGTH);
    }
}
