package dev.afterglow.tools.internal.cost;

import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The costs, for people. */
final class CostTable {
    private static final String LEGEND = """
            Message is the largest one; per node is what a node sends for one certificate. KB is 1,000 bytes.
            Paper: a 32-byte payload and a signature, to n nodes; for wots also its two public keys.
            Wire: UDP payload from our encoder, with link headers, acknowledgements and key batches.
            Slot: all that a node sends one peer in a good slot, on the wire.""";

    private CostTable() {}

    static void print(CostCommand.Costs costs, PrintWriter out) {
        TextTable table = new TextTable();
        int nodes = 0;
        for (CostCommand.Row row : costs.rows()) {
            if (row.nodes() != nodes) {
                nodes = row.nodes();
                table.heading(List.of(
                        "n = " + TextTable.number(nodes),
                        "Paper: message",
                        "per node",
                        "Wire: message",
                        "per node",
                        "Slot"));
            }
            table.row(
                    label(row.scheme(), row.modelled()),
                    size(row.maxMessageBytes()),
                    size(row.bytesPerNode()),
                    size(row.wireMaxMessageBytes()),
                    size(row.wireBytesPerNode()),
                    size(row.wireBytesPerPeerPerSlot()));
        }
        table.print(out);
        if (!costs.overtakesBls().isEmpty()) {
            TextTable crossovers = new TextTable("Sends less than bls from n =", "Paper", "Wire");
            costs.overtakesBls()
                    .forEach(row -> crossovers.row(
                            label(row.scheme(), row.modelled()), count(row.nodes()), count(row.wireNodes())));
            out.println();
            crossovers.print(out);
        }
        out.println();
        LEGEND.lines().forEach(out::println);
        VoteScheme.BLS.caveat().ifPresent(caveat -> out.println("Note: " + caveat + "."));
        if (costs.rows().stream().anyMatch(CostCommand.Row::modelled)) {
            out.println(
                    "Modelled: not implemented here; sizes are quoted from the DQS paper's tables, or from the makers.");
        }
    }

    private static String label(String scheme, boolean modelled) {
        return modelled ? scheme + " (modelled)" : scheme;
    }

    private static String count(@Nullable Integer nodes) {
        return nodes == null ? "never" : TextTable.number(nodes);
    }

    private static String size(long bytes) {
        if (bytes < 10_000) {
            return TextTable.number(bytes) + " B";
        }
        return bytes < 5_000_000 ? TextTable.number(bytes / 1e3, 0) + " KB" : TextTable.number(bytes / 1e6, 1) + " MB";
    }
}
