package dev.afterglow.tools.internal.snapshot;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.snapshot.Saving;
import dev.afterglow.consensus.node.internal.snapshot.Stores;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.IOException;
import java.io.OutputStream;
import picocli.CommandLine.Command;

@Command(
        name = "save",
        description = "Write the state at a stopped node's latest checkpoint, with its proof.",
        footer = SaveCommand.EXAMPLE)
final class SaveCommand extends WritingCommand {
    static final String EXAMPLE = "  afterglow snapshot save --home demo/node0 --out state.snapshot";

    @Override
    void requireFitFor(Genesis genesis) {
        if (genesis.version() == 1)
            throw new InputException(
                    "a proven snapshot needs a new network; this one has genesis version 1, and 'afterglow snapshot export' writes its state for one");
    }

    @Override
    Saving.Saved write(Genesis genesis, Stores stores, OutputStream out) throws IOException {
        return Saving.save(genesis, stores, out);
    }
}
