package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.HostEntry;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.testnet.internal.input.HostFile;
import dev.afterglow.testnet.internal.input.ValidatorFile;
import dev.afterglow.testnet.internal.topology.Resampling;
import dev.afterglow.testnet.internal.topology.Site;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes a new network. */
@Command(
        name = "init",
        description = "Write a genesis file, and a home with fresh keys for each validator.",
        footer = {
            "  afterglow init --nodes 4 --dir demo",
            "  afterglow init --nodes 4 --dir demo --dev-accounts 2 --faucet",
            "  afterglow init --hosts hosts.txt --dir demo --fund alice.key=1000000"
        })
public final class InitCommand extends Subcommand {
    /** Every home holds a copy of genesis, so the folder grows with the square of this: to 11 GB. */
    private static final int MOST_NODES = 2_000;

    private static final int FEW_NODES = 4;
    private static final int HIGHEST_PEER_PORT = 65_534;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            required = true,
            description = "Where to write. It must hold no network yet.")
    Path dir = Path.of("");

    @Option(
            names = "--nodes",
            paramLabel = "N",
            description = "Validators (default: all of --hosts or --validators, else 4).")
    @Nullable
    Integer nodes;

    @Option(
            names = "--validators",
            paramLabel = "FILE",
            description = "Take stakes from a CSV or JSON file of validators (default: equal stakes).")
    @Nullable
    Path validatorFile;

    @Option(
            names = "--hosts",
            paramLabel = "FILE",
            description = "A host, or host:port, for each validator (default: all on 127.0.0.1). Adds systemd units.")
    @Nullable
    Path hostFile;

    @Option(
            names = "--base-port",
            paramLabel = "P",
            description = "Node K takes P+2K for peers and P+2K+1 for HTTP (default: 7400).")
    int basePort = 7400;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Picks the first epoch's leaders and relays, never the keys (default: 1).")
    long seed = 1;

    @Mixin
    TuningOptions tuning = new TuningOptions();

    @Mixin
    ChainOptions chain = new ChainOptions();

    @Mixin
    GenesisStateOptions state = new GenesisStateOptions();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Mixin
    HttpOptions http = new HttpOptions();

    @Override
    protected void run() throws IOException {
        NetworkPlan plan = plan();
        List<Home> homes;
        try (StopSignal stop = StopSignal.install()) {
            homes = NetworkFolder.create(dir, plan, http.access(), home -> {
                if (stop.isRequested()) throw new RunFailedException("stopped; nothing was written");
                if (hostFile != null) SystemdUnit.write(home);
            });
        } catch (StoreException e) {
            throw NodeFailures.explain(e);
        }
        if (json) Json.print(out(), GenesisSummary.of(homes.get(0).genesis(), dir.resolve(GenesisFile.NAME)));
        else describe(plan, homes);
    }

    private NetworkPlan plan() {
        if (nodes != null) Ranges.require("--nodes", nodes, 1, MOST_NODES);
        Ranges.require("--base-port", basePort, 1, HIGHEST_PEER_PORT);
        List<HostEntry> listed = hostFile == null ? null : HostFile.read(hostFile, basePort);
        ValidatorSet validators = validators(nodes == null && listed != null ? Integer.valueOf(listed.size()) : nodes);
        int size = validators.size();
        if (size > MOST_NODES) {
            throw new InputException(
                    "init makes at most " + MOST_NODES + " homes, not " + size + "; choose fewer with --nodes");
        }
        if (listed != null && listed.size() != size) {
            throw new InputException(
                    hostFile + " lists " + TextTable.count(listed.size(), "host") + ", but --nodes is " + size);
        }
        if (listed == null) Ranges.require("--base-port", basePort, 1, HIGHEST_PEER_PORT - 2L * (size - 1));
        Genesis.Tuning protocol = tuning.tuning(chain);
        GenesisStateOptions.Choice application = state.choose(protocol.version());
        ChainRules rules = chain.rules(protocol, size);
        application.requireAcceptedIn(ChainSpecs.planned(validators, protocol, rules));
        return new NetworkPlan(
                validators,
                listed == null ? NetworkPlan.onLoopback(size, basePort) : listed,
                seed,
                protocol,
                rules,
                application.name(),
                application.settings(),
                state.jar,
                application.firstState());
    }

    private ValidatorSet validators(@Nullable Integer wanted) {
        if (validatorFile == null) return ValidatorSet.equal(Objects.requireNonNullElse(wanted, FEW_NODES));
        ValidatorFile file = ValidatorFile.read(validatorFile);
        if (!file.leftOut().isEmpty()) {
            err().println(TextTable.count(file.leftOut().size(), "record") + " of " + validatorFile
                    + " left out; 'afterglow validators' shows why");
        }
        if (wanted == null || wanted == file.entries().size()) return ValidatorSet.of(file.wholeStakes());
        err().println(validatorFile + " has " + TextTable.count(file.entries().size(), "validator") + "; making "
                + wanted + " with a like spread of stake");
        return ValidatorSet.of(Resampling.resize(Site.allOf(file), wanted, seed).stream()
                .mapToLong(Site::stake)
                .toArray());
    }

    private void describe(NetworkPlan plan, List<Home> homes) {
        out().println("Wrote " + dir.resolve(GenesisFile.NAME) + " for network "
                + homes.get(0).genesis().networkId());
        plan.tuning().scheme().caveat().ifPresent(caveat -> out().println("Note: " + caveat));
        out().println();
        TextTable table = new TextTable("Home", "Stake", "Host", "Peer port", "HTTP port").alignLeft(2);
        for (int validator = 0; validator < homes.size(); validator++) {
            HostEntry host = plan.hosts().get(validator);
            table.row(
                    homes.get(validator).folder(),
                    TextTable.number(plan.validators().stakeOf(validator)),
                    host.name(),
                    host.port(),
                    host.port() + 1);
        }
        table.print(out());
        out().println();
        state.describe(out());
        out().println(
                        hostFile == null
                                ? "Start each validator as in: afterglow node --home "
                                        + homes.get(0).folder()
                                : "Move each home to its host and keep no copy of its journal. The systemd unit in it says how to start it.");
    }
}
