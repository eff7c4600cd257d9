package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.tools.internal.cli.Ranges;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code node} that say where its chain begins, and how much of it is kept. */
final class HistoryOptions {
    @Option(
            names = "--keep-slots",
            paramLabel = "N",
            description = "Delete the blocks, receipts and proofs of all but the latest N slots (default: keep all).")
    @Nullable
    Long keepSlots;

    @Option(
            names = "--snapshot",
            paramLabel = "FILE",
            description = "Start from this snapshot of the network, unless the node is past it.")
    @Nullable
    Path snapshot;

    @Option(names = "--replay", description = "Execute every block, and never take a snapshot from other nodes.")
    boolean replay;

    @Option(
            names = "--first-state",
            paramLabel = "FILE",
            description = "The first state that genesis names, if the home has no copy.")
    @Nullable
    Path firstState;

    History over(History settings) {
        if (keepSlots != null) Ranges.require("--keep-slots", keepSlots, 1, History.MOST_KEEP_SLOTS);
        return new History(
                keepSlots == null ? settings.keepSlots() : keepSlots,
                replay || settings.replay(),
                snapshot,
                firstState);
    }
}
