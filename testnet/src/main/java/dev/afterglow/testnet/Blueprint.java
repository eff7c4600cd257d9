package dev.afterglow.testnet;

import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.testnet.internal.cluster.PortRange;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.topology.Resampling;
import dev.afterglow.testnet.internal.topology.Site;
import dev.afterglow.testnet.internal.topology.Topology;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a {@link Testnet.Builder} has been told of the network, and the plan that follows from it. */
final class Blueprint {
    /** Keys cost a third of what they do at 256, and votes still fit a datagram. */
    private static final int WINTERNITZ = 64;

    private static final int BATCH_SLOTS = 32;

    private static final long SEED = 1;

    int nodes = 4;
    long @Nullable [] stakes;

    @Nullable
    Supplier<List<Site>> sites;

    int basePort;

    @Nullable
    Long epochSlots;

    VoteScheme scheme = VoteScheme.WOTS;
    Duration slotTime = Duration.ofMillis(100);
    Supplier<? extends Application> application = () -> Applications.load(null, null);

    @Nullable
    Map<String, String> settings;

    Topology topology() {
        long[] given = stakes;
        if (given != null && given.length != nodes)
            throw new IllegalArgumentException("there are " + given.length + " stakes for " + nodes + " nodes");
        if (sites == null)
            return given == null ? Topology.equal(nodes) : Topology.uniform(ValidatorSet.of(given), Duration.ZERO);
        List<Site> drawn = Resampling.resize(sites.get(), nodes, SEED);
        return Topology.byDistance(
                given == null
                        ? drawn
                        : IntStream.range(0, nodes)
                                .mapToObj(node ->
                                        new Site(given[node], drawn.get(node).place()))
                                .toList());
    }

    private PortRange ports() throws IOException {
        if (basePort == 0) return PortRange.free(nodes);
        PortRange ports = new PortRange(basePort, nodes);
        ports.requireFree();
        return ports;
    }

    NetworkPlan plan(ValidatorSet validators) throws IOException {
        Application sample = application.get();
        Map<String, String> first = settings != null ? settings : usualSettings(sample);

        Genesis.Tuning tuning = new Genesis.Tuning(
                Genesis.NEWEST_VERSION,
                scheme,
                WINTERNITZ,
                (int) slotTime.toMillis(),
                Genesis.Tuning.DEFAULT.deltaMillis(),
                Sizing.batchSlots(BATCH_SLOTS, Objects.requireNonNullElse(epochSlots, 0L)),
                Sizing.slicesFor(0, slotTime));
        long now = System.currentTimeMillis();
        if (epochSlots != null && scheme.baseline() != null)
            throw new IllegalArgumentException("under " + scheme + " a network has one endless epoch");
        ChainRules rules =
                epochSlots == null ? tuning.usualRules(now, nodes) : ChainRules.usual(now, nodes, epochSlots);
        try {
            BlockExecutor.checkGenesis(sample, first, ChainSpecs.planned(validators, tuning, rules));
        } catch (ApplicationException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
        return new NetworkPlan(validators, ports().hosts(), SEED, tuning, rules, sample.name(), first, null, null);
    }

    private static Map<String, String> usualSettings(Application sample) {
        Map<String, String> usual = new HashMap<>();
        if (sample instanceof AccountsApplication) usual.putAll(DevelopmentAccounts.settings(Sizing.ACCOUNTS, true));
        if (sample instanceof Accounts)
            usual.put(Accounts.AUTHORITY, DevelopmentAccounts.address(0).toString());
        return usual;
    }
}
