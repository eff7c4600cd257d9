package dev.afterglow.tools.internal.snapshot;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.snapshot.Manifest;
import dev.afterglow.consensus.node.internal.snapshot.SnapshotFiles;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify",
        description =
                "Read a snapshot file whole, and show what it holds. With --genesis, exit with 1 unless that network proves it.",
        footer = "  afterglow snapshot verify state.snapshot --genesis demo/genesis.json")
final class VerifyCommand extends Subcommand {
    @Parameters(paramLabel = "FILE", description = "What 'snapshot save' or 'snapshot export' wrote.")
    Path file = Path.of("");

    @Option(names = "--genesis", paramLabel = "FILE", description = "The network that the snapshot is to be of.")
    @Nullable
    Path genesisFile;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    protected void run() {
        Genesis genesis = genesisFile == null ? null : GenesisFile.read(genesisFile);
        SnapshotFiles.read(file, reader -> {
                    if (genesis != null) requireProven(reader.manifest(), genesis);
                    return Summary.of(file, reader.manifest(), reader.readContents(entries -> {}), genesis != null);
                })
                .print("Read", json, out());
    }

    private void requireProven(Manifest manifest, Genesis genesis) {
        try {
            SnapshotFiles.prove(manifest, genesis);
        } catch (InvalidProofException e) {
            throw new RunFailedException(file + " is not proven: " + e.getMessage(), e);
        }
    }
}
