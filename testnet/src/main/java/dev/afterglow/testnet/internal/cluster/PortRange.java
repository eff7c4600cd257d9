package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.home.HostEntry;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.net.internal.Ports;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.IntStream;

/** The loopback ports of a local network: node K has {@code base + 2K} for its peers, and the next for HTTP. */
public record PortRange(int base, int nodes) {
    public static final int DEFAULT_BASE = 7400;

    private static final int HIGHEST_PORT = 65_535;
    private static final byte[] LOOPBACK = {127, 0, 0, 1};

    public PortRange {
        int highestBase = HIGHEST_PORT + 1 - 2 * nodes;
        if (base < 1 || base > highestBase) {
            throw new InputException(
                    "--base-port must be from 0 to " + highestBase + " for " + nodes + " nodes, not " + base);
        }
    }

    /** Finds ports that were free a moment ago. */
    public static PortRange free(int nodes) throws IOException {
        return new PortRange(Ports.freeRange(2 * nodes), nodes);
    }

    public List<HostEntry> hosts() {
        return NetworkPlan.onLoopback(nodes, base);
    }

    /** Refuses a taken port before anything has been written or started. */
    public void requireFree() {
        for (int port = base; port < base + 2 * nodes; port++) {
            try {
                new ServerSocket(port, 1, address(port).getAddress()).close();
                if ((port - base) % 2 == 0) new DatagramSocket(address(port)).close();
            } catch (IOException e) {
                throw taken("cannot listen on port " + port + " of 127.0.0.1: " + InputException.reason(e), e);
            }
        }
    }

    static InputException taken(String problem, IOException cause) {
        return new InputException(problem + "; choose other ports with --base-port (0 finds free ones)", cause);
    }

    /** Returns a node's settings with its addresses moved here. */
    NodeConfig move(int node, NodeConfig config) {
        List<InetSocketAddress> peers = IntStream.range(0, nodes)
                .mapToObj(peer -> address(base + 2 * peer))
                .toList();
        HttpSettings http = config.http();
        HttpSettings moved = http == null ? null : http.movedTo(address(base + 2 * node + 1));
        return config.withListen(peers.get(node)).withPeers(peers).withHttp(moved);
    }

    static InetSocketAddress address(int port) {
        try {
            return new InetSocketAddress(InetAddress.getByAddress(LOOPBACK), port);
        } catch (UnknownHostException e) {
            throw new AssertionError("four bytes are an address", e);
        }
    }
}
