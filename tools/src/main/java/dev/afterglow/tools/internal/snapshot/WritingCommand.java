package dev.afterglow.tools.internal.snapshot;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.consensus.node.internal.snapshot.Saving;
import dev.afterglow.consensus.node.internal.snapshot.SnapshotFiles;
import dev.afterglow.consensus.node.internal.snapshot.Stores;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.node.NodeFailures;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Writes the state of a stopped home to a file. */
abstract class WritingCommand extends Subcommand {
    @Option(
            names = "--home",
            paramLabel = "DIR",
            required = true,
            description = "The folder of a node that is stopped.")
    Path folder = Path.of("");

    @Option(names = "--out", paramLabel = "FILE", required = true, description = "Where to write. It must not exist.")
    Path file = Path.of("");

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    /** Throws {@link InputException} if this command is not for such a network. */
    abstract void requireFitFor(Genesis genesis);

    abstract Saving.Saved write(Genesis genesis, Stores stores, OutputStream out) throws IOException;

    @Override
    protected final void run() {
        if (file.toString().isEmpty()) throw new InputException("--out is empty; name a file");
        Home home = Home.read(folder);
        Genesis genesis = home.genesis();
        requireFitFor(genesis);
        Path ledger = folder.resolve(Node.LEDGER_FOLDER);
        Path state = ledger.resolve(Node.STATE_FOLDER);
        if (!Files.isDirectory(state))
            throw InputException.in(folder, "this home has no state yet; run its node first");
        Stores.Source source =
                new Stores.Source(state, folder.resolve(FirstStateFile.NAME), History.DEFAULT, true, Long.MAX_VALUE);
        try (ChainStore chain = ChainStore.open(ledger, genesis.networkId(), genesis.rules());
                Stores stores = new Stores(
                        genesis,
                        ChainSpecs.of(genesis),
                        chain,
                        Applications.load(genesis.application(), home.applicationJar()),
                        source)) {
            Saving.Saved saved = SnapshotFiles.write(file, out -> write(genesis, stores, out));
            Summary.of(file, saved.manifest(), saved.sum(), saved.manifest().checkpoint() != null)
                    .print("Wrote", json, out());
        } catch (StoreException e) {
            if (e.kind() == StoreException.Kind.IN_USE)
                throw InputException.in(folder, "its node is running; stop it first");
            throw NodeFailures.explain(e);
        } catch (ApplicationException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }
}
