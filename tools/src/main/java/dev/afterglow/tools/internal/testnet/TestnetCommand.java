package dev.afterglow.tools.internal.testnet;

import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.testnet.internal.cluster.NodeFailure;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.cluster.TestnetFolder;
import dev.afterglow.testnet.internal.load.TransferLoad;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.node.GenesisStateOptions;
import dev.afterglow.tools.internal.node.NodeFailures;
import dev.afterglow.tools.internal.node.WarmUp;
import dev.afterglow.tools.internal.run.Experiment;
import dev.afterglow.tools.internal.run.RunOptions;
import dev.afterglow.tools.internal.run.Sweepable;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Runs real nodes on this machine, and reports how fast they finalize. */
@Command(
        name = "testnet",
        description = "Run a local network of real nodes, and measure its finalization latency.",
        footer = {
            "  afterglow testnet",
            "  afterglow testnet --nodes 16 --geo --slots 40 --scheme wots,wots-full,falcon-512",
            "  afterglow testnet --tps 1000 --slots 150",
            "  afterglow testnet --dir demo --processes"
        })
public final class TestnetCommand extends Subcommand implements Sweepable {
    private static final long SLOTS_IN_A_SWEEP = 40;
    private static final RunOptions.Defaults DEFAULTS =
            new RunOptions.Defaults(VoteScheme.LABELS, false, OptionalLong.empty());

    @Spec
    @Nullable
    CommandSpec command;

    @Mixin
    RunOptions options = new RunOptions();

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Mixin
    GenesisStateOptions application = new GenesisStateOptions();

    @Override
    protected void run() throws IOException, InterruptedException {
        cluster.check();
        WarmUp.begin();
        try (StopSignal stop = StopSignal.install();
                TestnetFolder folder =
                        cluster.dir == null ? TestnetFolder.temporary() : TestnetFolder.kept(cluster.dir)) {
            run(folder, stop);
        } catch (NodeFailure e) {
            throw new RunFailedException(String.valueOf(e.getMessage()), e);
        } catch (StoreException e) {
            throw NodeFailures.explain(e);
        }
    }

    @Override
    public Experiment check() throws IOException {
        cluster.check();
        Experiment experiment =
                options.prepare(new RunOptions.Defaults(DEFAULTS.schemes(), false, OptionalLong.of(SLOTS_IN_A_SWEEP)));
        Session.requireRoom(experiment.plan());

        GenesisStateOptions.Choice chosen = application.chooseFunded(Sizing.ACCOUNTS, cluster.genesisVersion);
        cluster.requireAccepted(experiment.plan(), chosen);
        if (cluster.tps > 0) TransferLoad.requireFunds(chosen.settings());
        return experiment;
    }

    private void run(TestnetFolder folder, StopSignal stop) throws IOException, InterruptedException {
        Resumption resumption = new Resumption(Objects.requireNonNull(command));
        List<Home> kept = folder.holdsNetwork() && !cluster.reset ? folder.homes() : List.of();
        if (!kept.isEmpty()) {
            resumption.adopt(folder, kept.get(0).genesis());
            resumption.requireSameApplication(folder, kept.get(0), application);
            options.keepStakes(kept.get(0).genesis().validators());
        }
        try (Experiment experiment = options.prepare(DEFAULTS)) {
            Session session = new Session(experiment, cluster, folder, stop, err());
            List<RunResult> results = kept.isEmpty()
                    ? session.runNew(
                            application.chooseFunded(Sizing.ACCOUNTS, cluster.genesisVersion), resumption.remembered())
                    : session.resume(kept);
            if (results.isEmpty()) err().println("Stopped before the network had started.");
            else experiment.publish(out(), results);
        }
    }
}
