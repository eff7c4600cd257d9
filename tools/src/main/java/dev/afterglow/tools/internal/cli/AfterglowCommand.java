package dev.afterglow.tools.internal.cli;

import dev.afterglow.tools.internal.bench.BenchCommand;
import dev.afterglow.tools.internal.check.CheckCommand;
import dev.afterglow.tools.internal.cost.CostCommand;
import dev.afterglow.tools.internal.deploy.DeployCommand;
import dev.afterglow.tools.internal.measure.MeasureCommand;
import dev.afterglow.tools.internal.node.GenesisCommand;
import dev.afterglow.tools.internal.node.InitCommand;
import dev.afterglow.tools.internal.node.NodeCommand;
import dev.afterglow.tools.internal.node.RecoverCommand;
import dev.afterglow.tools.internal.node.ValidatorCommand;
import dev.afterglow.tools.internal.proof.ProofCommand;
import dev.afterglow.tools.internal.simulate.SimulateCommand;
import dev.afterglow.tools.internal.snapshot.SnapshotCommand;
import dev.afterglow.tools.internal.sweep.SweepCommand;
import dev.afterglow.tools.internal.testnet.MemberCommand;
import dev.afterglow.tools.internal.testnet.TestnetCommand;
import dev.afterglow.tools.internal.validators.ValidatorsCommand;
import dev.afterglow.tools.internal.wallet.AirdropCommand;
import dev.afterglow.tools.internal.wallet.BalanceCommand;
import dev.afterglow.tools.internal.wallet.KeygenCommand;
import dev.afterglow.tools.internal.wallet.QueryCommand;
import dev.afterglow.tools.internal.wallet.SendCommand;
import dev.afterglow.tools.internal.wallet.StatusCommand;
import dev.afterglow.tools.internal.wallet.TransferCommand;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The root of the command tree. Its help options and layout pass down to every command. */
@Command(
        name = "afterglow",
        description = "A post-quantum BFT consensus node, with a local testnet and a simulator.",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        abbreviateSynopsis = true,
        sortOptions = false,
        parameterListHeading = "%n",
        optionListHeading = "%nOptions:%n",
        commandListHeading = "%nCommands:%n",
        footerHeading = "%nExamples:%n",
        footer = "  afterglow --version")
final class AfterglowCommand {
    /** In the order that the help lists them. */
    static final List<Class<?>> SUBCOMMANDS = List.of(
            TestnetCommand.class,
            MemberCommand.class,
            InitCommand.class,
            ValidatorCommand.class,
            GenesisCommand.class,
            NodeCommand.class,
            RecoverCommand.class,
            SnapshotCommand.class,
            DeployCommand.class,
            KeygenCommand.class,
            AirdropCommand.class,
            TransferCommand.class,
            BalanceCommand.class,
            SendCommand.class,
            QueryCommand.class,
            StatusCommand.class,
            ProofCommand.class,
            SimulateCommand.class,
            SweepCommand.class,
            MeasureCommand.class,
            CostCommand.class,
            CheckCommand.class,
            BenchCommand.class,
            ValidatorsCommand.class,
            CompletionCommand.class);
}
