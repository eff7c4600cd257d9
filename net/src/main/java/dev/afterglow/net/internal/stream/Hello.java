package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Membership;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The first frame in each direction: wire version (2), network id (32), and then what the kind of link needs.
 *
 * <pre>
 * fixed peers:        the key of the sender's datagrams (32)
 * peers by identity:  that key (32) | the number that the receiver must put in its datagrams (2)
 * guest and source:   1 if the guest has a seat, else 0 (1)
 * </pre>
 */
final class Hello {
    static final int NETWORK_ID_BYTES = TransportConfig.NETWORK_ID_BYTES;
    /** Leaves room for the hello of a later wire version, so that it can be named. */
    static final int MOST_BYTES = 1024;

    private static final int BODY_AT = 2 + NETWORK_ID_BYTES;
    private static final int LINK_AT = BODY_AT + DatagramFormat.KEY;

    private Hello() {}

    static byte[] encode(byte[] networkId, byte[] key) {
        return begin(networkId, LINK_AT).put(key).array();
    }

    static byte[] encode(byte[] networkId, byte[] key, int receiversLink) {
        return begin(networkId, LINK_AT + 2)
                .put(key)
                .putShort((short) receiversLink)
                .array();
    }

    static byte[] encodeForGuest(byte[] networkId, boolean seated) {
        return begin(networkId, BODY_AT + 1).put((byte) (seated ? 1 : 0)).array();
    }

    /** Why a peer's hello must be refused, if it must. */
    static @Nullable TransportDrop check(byte[] hello, byte[] networkId, Membership membership) {
        return check(hello, networkId, membership == Membership.FIXED ? LINK_AT : LINK_AT + 2);
    }

    /** Why the hello of a guest or a source ends their link, if it does. */
    static @Nullable TransportDrop checkForGuest(byte[] hello, byte[] networkId) {
        TransportDrop fault = check(hello, networkId, BODY_AT + 1);
        if (fault != null || hello[BODY_AT] == 1) return fault;
        return hello[BODY_AT] == 0 ? TransportDrop.NO_SEAT : TransportDrop.MALFORMED;
    }

    static byte[] key(byte[] hello) {
        return Arrays.copyOfRange(hello, BODY_AT, LINK_AT);
    }

    static int receiversLink(byte[] hello) {
        return (int) DatagramFormat.get(hello, LINK_AT, 2);
    }

    private static ByteBuffer begin(byte[] networkId, int length) {
        return ByteBuffer.allocate(length)
                .putShort((short) DatagramFormat.VERSION)
                .put(networkId);
    }

    private static @Nullable TransportDrop check(byte[] hello, byte[] networkId, int length) {
        if (hello.length < 2) return TransportDrop.MALFORMED;
        if (DatagramFormat.get(hello, 0, 2) != DatagramFormat.VERSION) return TransportDrop.VERSION;
        if (hello.length < BODY_AT) return TransportDrop.MALFORMED;
        if (!Arrays.equals(hello, 2, BODY_AT, networkId, 0, NETWORK_ID_BYTES)) return TransportDrop.WRONG_NETWORK;
        return hello.length == length ? null : TransportDrop.MALFORMED;
    }
}
