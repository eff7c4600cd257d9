package dev.afterglow.consensus.node.internal.http;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What an operator may set about the HTTP port.
 *
 * @param allowedOrigins web pages, besides the node's own, that may call it; "*" stands for all
 * @param allowedHosts names, besides localhost and IP addresses, by which it may be called; "*" stands for all
 * @param callsPerSecond the rate allowed to one client address
 */
public record HttpSettings(
        InetSocketAddress listen,
        List<String> allowedOrigins,
        List<String> allowedHosts,
        int maxConnections,
        int callsPerSecond) {
    public static final int DEFAULT_MAX_CONNECTIONS = 256;
    public static final int DEFAULT_CALLS_PER_SECOND = 20_000;

    public static final int MOST_NAMES = 256;

    public static final Form ORIGIN = new Form(
            Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*://[\\w.:\\[\\]-]+/?"),
            "a scheme and a host without a path, as in \"https://wallet.example\"");
    public static final Form HOST =
            new Form(Pattern.compile("[\\w.-]+(:\\d+)?"), "a host name, as in \"node0.example\"");

    /** How an allowed origin or host is written. */
    public record Form(Pattern pattern, String description) {
        public boolean admits(String name) {
            return name.equals("*") || pattern.matcher(name).matches();
        }

        public String expected() {
            return description + ", or \"*\" for all";
        }
    }

    public HttpSettings {
        allowedOrigins = List.copyOf(allowedOrigins);
        allowedHosts = List.copyOf(allowedHosts);
    }

    /** Returns the default settings at this address. Port 0 stands for any free one. */
    public static HttpSettings at(InetSocketAddress listen) {
        return new HttpSettings(listen, List.of(), List.of(), DEFAULT_MAX_CONNECTIONS, DEFAULT_CALLS_PER_SECOND);
    }

    public HttpSettings movedTo(InetSocketAddress address) {
        return new HttpSettings(address, allowedOrigins, allowedHosts, maxConnections, callsPerSecond);
    }

    public HttpSettings alsoAllowingHost(String host) {
        List<String> hosts =
                Stream.concat(allowedHosts.stream(), Stream.of(host)).toList();
        return new HttpSettings(listen, allowedOrigins, hosts, maxConnections, callsPerSecond);
    }
}
