package dev.afterglow.net.internal.common;

import io.netty.channel.Channel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one place where a test, a benchmark or a local network can reach into a transport. A validator runs with
 * {@link #NONE}. An instance that keeps state serves one transport.
 */
public interface TransportSeam {
    TransportSeam NONE = new TransportSeam() {};

    /** The 32-byte keys of a link's two directions, as the transport's own node sees them. */
    record LinkKeys(byte[] send, byte[] receive) {}

    /** Called once, before any other method. */
    default void attach(TransportContext context) throws IOException {}

    /** Called on the event loop with each peer, before any other call that names its link. */
    default void onPeer(int link, Peer peer) {}

    /** Called on the event loop when an identity is a peer no more. */
    default void onPeerGone(int link) {}

    /** Returns false to end, or refuse, the link with a guest or a source. On the guests' thread. */
    default boolean reaches(byte[] publicKey) {
        return true;
    }

    /** Sees each frame for a guest or a source, on the sender's thread. Returns false to have it lost on the way. */
    default boolean passesToGuest(int link, byte[] frame) {
        return true;
    }

    /** Keys that stand in for a peer's handshake. That peer is connected from the start and for good, without a stream. */
    default @Nullable LinkKeys presetKeys(int peer) {
        return null;
    }

    /** Called on the event loop once for each message or frame and recipient, before it can leave the process. */
    default void onSend(int peer, TrafficClass traffic, byte[] message) {}

    /** Returns true to take a sealed datagram out of the transport's hands. The array is reused. On the event loop. */
    default boolean divertsDatagram(int peer, InetSocketAddress address, byte[] datagram, int length) {
        return false;
    }

    /** Runs {@code write} on the event loop, now or later, and in the order of the calls for each peer. */
    default void passFrame(int peer, Runnable write) {
        write.run();
    }

    /** Returns false to have a dial fail as if the peer could not be reached. On the event loop. */
    default boolean mayDial(int peer) {
        return true;
    }

    /** Called on the event loop with each connection that has exchanged its hellos. */
    default void onStream(int peer, Channel channel) {}

    /** Returns false to leave what peers send on their streams unread, for now. */
    default boolean readsFrames() {
        return true;
    }

    /** Returns the addresses of a peer's host name, the preferred one first. It may block. */
    default List<InetAddress> lookUp(String host) throws UnknownHostException {
        return List.of(InetAddress.getAllByName(host));
    }

    default void detach() {}
}
