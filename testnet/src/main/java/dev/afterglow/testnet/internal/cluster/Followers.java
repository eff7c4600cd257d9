package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The followers of a testnet. They take the ports after the validators', and are not measured. */
public final class Followers implements AutoCloseable {
    /** So that a follower goes on when a fault takes one of its validators. */
    private static final int SOURCES = 3;

    private final int first;
    private final Cluster cluster;

    /** Writes this many homes beside the validators', or points those of an earlier run at the present ports. */
    public Followers(List<Home> validators, List<Assignment> running, int count, Member.Launcher launcher)
            throws IOException {
        first = validators.size();
        Assignment model = running.get(0);
        int base = model.configIn(validators.get(model.node())).listen().getPort() - 2 * model.node();
        List<InetSocketAddress> sources = running.stream()
                .filter(assignment -> !assignment.byzantine().contains(assignment.node()))
                .map(assignment -> PortRange.address(assignment
                        .configIn(validators.get(assignment.node()))
                        .listen()
                        .getPort()))
                .toList();
        List<Home> homes = new ArrayList<>(validators);
        List<Assignment> assignments = new ArrayList<>();
        for (int follower = 0; follower < count; follower++) {
            int port = base + 2 * (first + follower);
            NodeConfig config = new NodeConfig(PortRange.address(port), List.of(), 1)
                    .withFollow(spread(sources, follower))
                    .withHttp(HttpSettings.at(PortRange.address(port + 1)));
            homes.add(NetworkFolder.placeFollower(validators.get(0), follower, config));
            assignments.add(model.forFollower(first + follower));
        }
        cluster = new Cluster(homes, assignments, launcher, sighting -> {});
    }

    private static List<InetSocketAddress> spread(List<InetSocketAddress> sources, int follower) {
        return IntStream.range(follower, follower + Math.min(SOURCES, sources.size()))
                .mapToObj(source -> sources.get(source % sources.size()))
                .toList();
    }

    public void start() throws IOException {
        cluster.start();
        cluster.release();
    }

    /** Returns where each serves HTTP, in order. */
    public List<URI> urls() {
        return cluster.members().keySet().stream()
                .map(cluster::urlOf)
                .flatMap(Optional::stream)
                .toList();
    }

    /** Returns why each of those that have stopped by themselves did, by follower. */
    public Map<Integer, Member.Stop> stopped() {
        Map<Integer, Member.Stop> stops = new TreeMap<>();
        cluster.members().forEach((node, member) -> member.stop().ifPresent(stop -> stops.put(node - first, stop)));
        return stops;
    }

    @Override
    public void close() throws IOException {
        cluster.close();
    }
}
