package dev.afterglow.consensus.node.internal.http;

import com.sun.management.UnixOperatingSystemMXBean;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.SocketChannel;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Limits the connections, so that they also leave file descriptors for the stores and the peers. A few more are let in
 * without a seat: they may ask for /health and the like, and are else told why they get nothing. For the server's thread.
 */
final class Seats {
    static final String MORE_FILES = "raise the limit with 'ulimit -n', or LimitNOFILE under systemd";

    private static final Logger LOG = LoggerFactory.getLogger(Seats.class);
    private static final int MAX_STANDING = 64;
    private static final int FILES_FOR_THE_NODE = 96;
    private static final int LEAST_FILES_FOR_CLIENTS = 8;

    private final int wanted;
    private final int seats;
    private final int standingRoom;
    private final Set<SocketChannel> standing = new LinkedHashSet<>();
    private final Map<SocketChannel, ClientConnection> seated = new LinkedHashMap<>();
    private boolean warned;

    Seats(int wanted, long freeFiles) {
        long files = Math.max(LEAST_FILES_FOR_CLIENTS, freeFiles - FILES_FOR_THE_NODE);
        this.wanted = wanted;
        this.standingRoom = (int) Math.min(MAX_STANDING, files / 4);
        this.seats = (int) Math.min(wanted, files - standingRoom);
    }

    /** Returns how many more files this process may open. */
    static long freeFiles() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        && unix.getMaxFileDescriptorCount() > 0
                ? unix.getMaxFileDescriptorCount() - unix.getOpenFileDescriptorCount()
                : Long.MAX_VALUE;
    }

    /** Gives a new connection a seat, if need be that of one which is ending or stalling. False if it must stand. */
    boolean admit(ClientConnection connection) {
        if (seated.size() < seats || vacateOne()) {
            seated.put(connection.channel, connection);
            return true;
        }
        if (seats < wanted && !warned) {
            warned = true;
            LOG.warn(
                    "turning clients away: the limit on open files leaves room for {} HTTP connections, not {}; {}",
                    seats,
                    wanted,
                    MORE_FILES);
        }
        stand(connection.channel);
        return false;
    }

    /** The connection now speaks another protocol. */
    void handOver(ClientConnection successor) {
        seated.replace(successor.channel, successor);
    }

    void leave(SocketChannel channel) {
        seated.remove(channel);
        standing.remove(channel);
    }

    String refusal() {
        return "too many connections; this node takes " + seats
                + (seats < wanted ? ", for lack of file descriptors" : " (http.max_connections)");
    }

    private boolean vacateOne() {
        long now = System.nanoTime();
        for (ClientConnection other : seated.values()) {
            if (other.hasEnded() || other.isStalling(now)) {
                seated.remove(other.channel);
                stand(other.channel);
                other.turnAway(refusal());
                return true;
            }
        }
        return false;
    }

    private void stand(SocketChannel channel) {
        if (standing.size() >= standingRoom) {
            SocketChannel oldest = standing.iterator().next();
            standing.remove(oldest);
            ChannelFuture unused = oldest.close();
        }
        standing.add(channel);
    }
}
