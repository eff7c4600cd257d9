package dev.afterglow.tools.internal.report;

import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.tools.internal.cli.Terminal;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Stream;

/** The closing table: schemes side by side, with the latencies last, where the eye lands. */
public final class TextReport {
    private TextReport() {}

    public static void print(PrintWriter out, Setting setting, List<RunResult> runs) {
        Comparison comparison = new Comparison(runs);
        setting.print(out);
        out.println();

        TextTable table = new TextTable();
        for (Comparison.Section section : List.of(
                comparison.observation(),
                comparison.slots(),
                comparison.cpu(),
                comparison.bytes(),
                comparison.transactions(),
                comparison.stalls(),
                comparison.stages(),
                comparison.latency())) {
            if (section.rows().isEmpty()) continue;
            table.heading(prepend(section.title(), comparison.schemes()));
            section.rows().forEach(row -> table.row(prepend("  " + row.label(), row.cells())));
        }
        table.print(out);

        List<String> remarks = Stream.concat(comparison.notes().stream(), comparison.warnings().stream())
                .toList();
        if (!remarks.isEmpty()) out.println();
        remarks.forEach(remark -> out.println(Terminal.printable(remark)));
    }

    private static List<String> prepend(String first, List<String> rest) {
        return Stream.concat(Stream.of(first), rest.stream()).toList();
    }
}
