package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.mempool.MempoolLimits;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and writes {@code config.toml}. Unknown keys are errors. */
public final class ConfigFile {
    public static final String NAME = "config.toml";

    private static final int VERSION = 1;
    private static final int HIGHEST_PORT = 65_535;
    private static final Pattern ADDRESS = Pattern.compile("(?:\\[([\\w:.%-]+)]|([\\w.-]+)):(\\d{1,5})");

    private static final int LONGEST_SLOT_MILLIS = 60_000;

    private static final int MOST_OF_ANY_COUNT = 1_000_000;

    private ConfigFile() {}

    /** Reads the settings of a node among this many validators. */
    public static NodeConfig read(Path path, int validators) {
        Document file = Document.toml(path)
                .requireVersion(VERSION)
                .only("version", "listen", "verify_threads", "mempool_transactions", "min_slot_ms", "peers", "http");
        Document peers = file.get("peers");
        List<InetSocketAddress> addresses = peers.items(GenesisFile.MOST_VALIDATORS).stream()
                .map(ConfigFile::address)
                .toList();
        if (addresses.size() != validators) {
            throw peers.error("has " + addresses.size() + " addresses, but genesis has " + validators + " validators");
        }
        int threads = file.find("verify_threads")
                .map(value -> (int) value.whole(1, 1024))
                .orElseGet(NodeConfig::defaultVerifyThreads);
        return new NodeConfig(localAddress(file.get("listen")), addresses, threads)
                .withMempool(MempoolLimits.DEFAULT.withWaiting(
                        count(file, "mempool_transactions", MempoolLimits.DEFAULT.waiting())))
                .withMinSlot(Duration.ofMillis(file.find("min_slot_ms")
                        .map(value -> value.whole(0, LONGEST_SLOT_MILLIS))
                        .orElse(0L)))
                .withHttp(file.find("http").map(ConfigFile::http).orElse(null));
    }

    private static HttpSettings http(Document table) {
        table.only("listen", "allowed_origins", "allowed_hosts", "max_connections", "calls_per_second");
        return new HttpSettings(
                localAddress(table.get("listen")),
                names(table, "allowed_origins", HttpSettings.ORIGIN),
                names(table, "allowed_hosts", HttpSettings.HOST),
                count(table, "max_connections", HttpSettings.DEFAULT_MAX_CONNECTIONS),
                count(table, "calls_per_second", HttpSettings.DEFAULT_CALLS_PER_SECOND));
    }

    private static int count(Document table, String key, int otherwise) {
        return table.find(key)
                .map(value -> (int) value.whole(1, MOST_OF_ANY_COUNT))
                .orElse(otherwise);
    }

    private static List<String> names(Document table, String key, HttpSettings.Form form) {
        List<Document> items =
                table.find(key).map(list -> list.items(HttpSettings.MOST_NAMES)).orElse(List.of());
        for (Document item : items) {
            if (!form.admits(item.text())) {
                throw item.error("must be " + form.expected());
            }
        }
        return items.stream().map(Document::text).toList();
    }

    public static String text(NodeConfig config) {
        String peers = config.peers().stream()
                .map(peer -> "  \"" + format(peer) + "\",")
                .collect(Collectors.joining("\n"));
        return """
                # This node's settings. They may differ between nodes, and take effect at the next start.
                # What all nodes must agree on is in genesis.json. Unknown keys are errors.
                version = %s

                # Where to listen for other validators, on both UDP and TCP.
                listen = "%s"

                # Threads that verify votes. The default is every core, or 1 on up to two cores.
                # verify_threads = 1

                # Clients are refused while so many of their transactions wait for a block.
                mempool_transactions = %s

                # As leader, end a block that has transactions after this many milliseconds, not at the end of its slot.
                %s

                # Where each validator is reached, in the order of genesis.json, this one included.
                peers = [
                %s
                ]
                """.formatted(
                                VERSION,
                                format(config.listen()),
                                config.mempool().waiting(),
                                minSlotText(config.minSlot()),
                                peers)
                + httpText(config.http());
    }

    private static String minSlotText(Duration minSlot) {
        return minSlot.isZero() ? "# min_slot_ms = 10" : "min_slot_ms = " + minSlot.toMillis();
    }

    private static String httpText(@Nullable HttpSettings http) {
        return http == null
                ? ""
                : """

                # JSON-RPC, the dashboard, /metrics and /health, without authentication. Remove this table to serve none.
                [http]
                listen = "%s"

                # Web pages that may call this node, beside its own, as in ["https://wallet.example"]; "*" allows all.
                allowed_origins = [%s]

                # Names by which clients may call it, beside localhost, IP addresses and its name in peers.
                allowed_hosts = [%s]

                max_connections = %s

                # For each client address.
                calls_per_second = %s
                """.formatted(
                                format(http.listen()),
                                quoted(http.allowedOrigins()),
                                quoted(http.allowedHosts()),
                                http.maxConnections(),
                                http.callsPerSecond());
    }

    private static String quoted(List<String> names) {
        return names.stream().map(name -> "\"" + name + "\"").collect(Collectors.joining(", "));
    }

    private static InetSocketAddress localAddress(Document value) {
        InetSocketAddress written = address(value);
        InetSocketAddress resolved = new InetSocketAddress(written.getHostString(), written.getPort());
        if (resolved.isUnresolved()) {
            throw value.error("names the unknown host " + written.getHostString());
        }
        return resolved;
    }

    private static InetSocketAddress address(Document value) {
        Matcher parts = ADDRESS.matcher(value.text().strip());
        int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
        if (port < 1 || port > HIGHEST_PORT) {
            throw value.error("must be a host and a port from 1 to " + HIGHEST_PORT
                    + ", as in \"10.0.0.5:7400\" or \"[::1]:7400\"");
        }
        return InetSocketAddress.createUnresolved(parts.group(1) != null ? parts.group(1) : parts.group(2), port);
    }

    private static String format(InetSocketAddress address) {
        String host = address.getHostString();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }
}
