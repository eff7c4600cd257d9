package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.mempool.MempoolLimits;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.consensus.node.internal.text.HostPort;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and writes {@code config.toml}. Unknown keys are errors. */
public final class ConfigFile {
    public static final String NAME = "config.toml";

    /** The most nodes that one node follows. */
    public static final int MOST_FOLLOWED = 16;

    /** With more, the memory for followers would not hold the shortest reply for each. */
    private static final int MOST_FOLLOWER_SEATS = 128;

    private static final int VERSION = 1;
    private static final InetSocketAddress NO_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final Pattern VALIDATOR_ID = Pattern.compile("\\p{XDigit}{64}");

    private static final int LONGEST_SLOT_MILLIS = 60_000;

    private static final int MOST_OF_ANY_COUNT = 1_000_000;

    private ConfigFile() {}

    /** Returns the settings of a follower that was told nothing: it takes any port, and nobody else can reach it. */
    public static NodeConfig followerDefaults() {
        return new NodeConfig(NO_PORT, List.of(), NodeConfig.defaultVerifyThreads());
    }

    /** Reads the settings of a node whose genesis has this many validators. */
    public static NodeConfig read(Path path, int validators) {
        Document file = Document.toml(path)
                .requireVersion(VERSION)
                .only(
                        "version",
                        "listen",
                        "verify_threads",
                        "mempool_transactions",
                        "min_slot_ms",
                        "keep_slots",
                        "replay",
                        "peers",
                        "follow",
                        "follower_seats",
                        "addresses",
                        "http");
        List<InetSocketAddress> peers = addresses(file, "peers", GenesisFile.MOST_VALIDATORS);
        if (file.find("peers").isPresent() && peers.size() != validators) {
            throw file.get("peers")
                    .error("has " + peers.size() + " addresses, but genesis has " + validators + " validators");
        }
        List<InetSocketAddress> follow = addresses(file, "follow", MOST_FOLLOWED);
        InetSocketAddress listen =
                follow.isEmpty() || file.find("listen").isPresent() ? localAddress(file.get("listen")) : NO_PORT;
        int threads = file.find("verify_threads")
                .map(value -> (int) value.whole(1, 1024))
                .orElseGet(NodeConfig::defaultVerifyThreads);
        return new NodeConfig(listen, peers, threads)
                .withFollow(follow)
                .withFollowerSeats(file.find("follower_seats")
                        .map(value -> (int) value.whole(0, MOST_FOLLOWER_SEATS))
                        .orElse(NodeConfig.DEFAULT_FOLLOWER_SEATS))
                .withAddresses(file.find("addresses").map(ConfigFile::overrides).orElse(Map.of()))
                .withMempool(MempoolLimits.DEFAULT.withWaiting(
                        count(file, "mempool_transactions", MempoolLimits.DEFAULT.waiting())))
                .withMinSlot(Duration.ofMillis(file.find("min_slot_ms")
                        .map(value -> value.whole(0, LONGEST_SLOT_MILLIS))
                        .orElse(0L)))
                .withHistory(history(file))
                .withHttp(file.find("http").map(ConfigFile::http).orElse(null));
    }

    /** The default is left out, so that the first release can still read the file. */
    private static String seatsText(int seats) {
        return "# How many followers this node serves at once.\n"
                + (seats == NodeConfig.DEFAULT_FOLLOWER_SEATS ? "# " : "") + "follower_seats = " + seats + "\n";
    }

    private static History history(Document file) {
        return new History(
                file.find("keep_slots")
                        .map(value -> value.whole(0, History.MOST_KEEP_SLOTS))
                        .orElse(0L),
                file.find("replay").map(Document::flag).orElse(false),
                null,
                null);
    }

    private static List<InetSocketAddress> addresses(Document file, String key, int most) {
        return file.find(key).map(list -> list.items(most)).orElse(List.of()).stream()
                .map(ConfigFile::address)
                .toList();
    }

    private static Map<String, InetSocketAddress> overrides(Document table) {
        Map<String, InetSocketAddress> byId = new HashMap<>();
        for (String id : table.keys()) {
            if (!VALIDATOR_ID.matcher(id).matches()) {
                throw table.get(id).error("is no validator's id, which is the 64 hex digits in its " + MemberFile.NAME);
            }
            if (byId.put(id.toLowerCase(Locale.ROOT), address(table.get(id))) != null) {
                throw table.get(id).error("is given twice");
            }
        }
        return byId;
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
        return """
                # This node's settings. They may differ between nodes, and take effect at the next start.
                # What all nodes must agree on is in genesis.json. Unknown keys are errors.
                version = %s

                # Where to listen for other nodes, on both UDP and TCP.
                %s

                # Threads that verify votes. The default is every core, or 1 on up to two cores.
                # verify_threads = 1

                # Clients are refused while so many of their transactions wait for a block.
                mempool_transactions = %s

                # As leader, end a block that has transactions after this many milliseconds, not at the end of its slot.
                %s
                """.formatted(
                                VERSION,
                                config.listen().getPort() == 0
                                        ? "# listen = \"0.0.0.0:7400\""
                                        : "listen = \"" + HostPort.format(config.listen()) + "\"",
                                config.mempool().waiting(),
                                minSlotText(config.minSlot()))
                + historyText(config.history())
                + listText(
                        "Where each validator is reached, in the order of genesis.json, this one included.",
                        "peers",
                        config.peers())
                + listText(
                        "The peer ports of the nodes to follow, while this one does not vote.",
                        "follow",
                        config.follow())
                + seatsText(config.followerSeats())
                + overridesText(config.addresses())
                + httpText(config.http());
    }

    private static String listText(String comment, String key, List<InetSocketAddress> addresses) {
        return addresses.isEmpty()
                ? ""
                : addresses.stream()
                        .map(address -> "  \"" + HostPort.format(address) + "\",\n")
                        .collect(Collectors.joining("", "\n# " + comment + "\n" + key + " = [\n", "]\n"));
    }

    private static String overridesText(Map<String, InetSocketAddress> byId) {
        return byId.isEmpty()
                ? ""
                : new TreeMap<>(byId)
                        .entrySet().stream()
                                .map(entry -> entry.getKey() + " = \"" + HostPort.format(entry.getValue()) + "\"\n")
                                .collect(Collectors.joining(
                                        "",
                                        "\n# Where validators are reached in spite of their set, by id.\n[addresses]\n",
                                        ""));
    }

    private static String historyText(History history) {
        return "\n# Delete the blocks, receipts and proofs of all but so many of the latest slots. The default keeps all.\n"
                + (history.keepSlots() > 0 ? "keep_slots = " + history.keepSlots() : "# keep_slots = 100000")
                + "\n\n# Execute every block, and never take a snapshot from other nodes, as an archive would.\n"
                + (history.replay() ? "" : "# ") + "replay = true\n";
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
                                HostPort.format(http.listen()),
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
        return HostPort.parse(value.text()).orElseThrow(() -> value.error("must be " + HostPort.FORM));
    }
}
