package dev.afterglow.tools.internal.snapshot;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.snapshot.Saving;
import dev.afterglow.consensus.node.internal.snapshot.Stores;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.IOException;
import java.io.OutputStream;
import picocli.CommandLine.Command;

@Command(
        name = "export",
        description = "Write a stopped version 1 node's state, unproven, as the first state of a new network.",
        footer = {
            "  afterglow snapshot export --home old/node0 --out state.snapshot",
            "  afterglow init --dir next --first-state state.snapshot"
        })
final class ExportCommand extends WritingCommand {
    @Override
    void requireFitFor(Genesis genesis) {
        if (genesis.version() > 1)
            throw new InputException("this network can prove its state; use 'afterglow snapshot save'");
    }

    @Override
    Saving.Saved write(Genesis genesis, Stores stores, OutputStream out) throws IOException {
        return Saving.export(genesis, stores, out);
    }
}
