package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.text.HostPort;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.epoch.Roster;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that a new network is made from, but for its keys, which are always fresh.
 *
 * @param hosts where each validator runs
 * @param applicationJar copied into every home; null for an application on the class path
 * @param firstState copied into every home; null if the application sets up its own
 */
public record NetworkPlan(
        ValidatorSet validators,
        List<HostEntry> hosts,
        long scheduleSeed,
        Genesis.Tuning tuning,
        ChainRules rules,
        String application,
        Map<String, String> applicationSettings,
        @Nullable Path applicationJar,
        @Nullable FirstStateFile firstState) {
    private static final String LOOPBACK = "127.0.0.1";

    public NetworkPlan {
        hosts = List.copyOf(hosts);
        applicationSettings = Map.copyOf(applicationSettings);
        if (hosts.size() != validators.size()) {
            throw new IllegalArgumentException(hosts.size() + " hosts for " + validators.size() + " validators");
        }
    }

    /** Puts validator K on port {@code basePort + 2K} of this machine. */
    public static List<HostEntry> onLoopback(int validators, int basePort) {
        return IntStream.range(0, validators)
                .mapToObj(validator -> new HostEntry(LOOPBACK, basePort + 2 * validator))
                .toList();
    }

    Genesis genesis(List<Identity> identities) {
        Genesis genesis = Genesis.of(validators, identities, scheduleSeed, tuning, application, applicationSettings)
                .withRules(rules)
                .withFirstState(firstState == null ? null : firstState.hash());
        return genesis.version() == 1
                ? genesis
                : genesis.withRoster(new Roster(IntStream.range(0, hosts.size())
                        .mapToObj(k -> new Validator(
                                identities.get(k).publicIdentity(), validators.stakeOf(k), publicAddress(hosts.get(k))))
                        .toList()));
    }

    /** An IPv6 zone means nothing on another machine, so such an address is left to each node's settings. */
    private static String publicAddress(HostEntry host) {
        return host.name().contains("%")
                ? ""
                : HostPort.format(InetSocketAddress.createUnresolved(host.name(), host.port()));
    }

    NodeConfig config(int validator) {
        HostEntry own = hosts.get(validator);
        return new NodeConfig(
                        new InetSocketAddress(listenAddress(own.name()), own.port()),
                        hosts.stream()
                                .map(host -> InetSocketAddress.createUnresolved(host.name(), host.port()))
                                .toList(),
                        NodeConfig.defaultVerifyThreads())
                .withHttp(HttpSettings.at(
                        new InetSocketAddress(NetUtil.createInetAddressFromIpAddressString(LOOPBACK), own.port() + 1)));
    }

    /** The address that peers dial often belongs to a router or a cloud's gateway, so it cannot be bound. */
    public static String listenAddress(String host) {
        if (host.equals("localhost")) {
            return LOOPBACK;
        }
        if (host.equals("::1") || (host.startsWith("127.") && NetUtil.isValidIpV4Address(host))) {
            return host;
        }
        return host.contains(":") ? "::" : "0.0.0.0";
    }
}
