package dev.afterglow.consensus.node.internal.http;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far the command line opens a node's HTTP port beyond its settings.
 *
 * @param host where to listen, or null to leave that as it is
 * @param origins further web pages that may call the node
 * @param hosts further names by which it may be called
 */
public record HttpAccess(@Nullable InetAddress host, List<String> origins, List<String> hosts) {
    public static final HttpAccess NONE = new HttpAccess(null, List.of(), List.of());

    public HttpAccess {
        origins = List.copyOf(origins);
        hosts = List.copyOf(hosts);
    }

    /** Returns these settings, opened this far. A node without an HTTP port stays without. */
    public @Nullable HttpSettings open(@Nullable HttpSettings settings) {
        if (settings == null) return null;
        InetSocketAddress listen = settings.listen();
        return new HttpSettings(
                host == null ? listen : new InetSocketAddress(host, listen.getPort()),
                union(settings.allowedOrigins(), origins),
                union(settings.allowedHosts(), hosts),
                settings.maxConnections(),
                settings.callsPerSecond());
    }

    private static List<String> union(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).distinct().toList();
    }
}
