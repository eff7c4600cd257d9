package dev.afterglow.tools.internal.run;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where a run's result goes, as a Picocli mixin. */
public final class OutputOptions {
    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write the result as one web page with charts.")
    @Nullable
    Path report;

    @Option(names = "--csv", paramLabel = "FILE", description = "Write a row for each block and node.")
    @Nullable
    Path csv;

    @Option(names = "--csv-skipped", description = "Give skipped slots rows in the CSV too.")
    boolean csvSkipped;

    /** Checks the paths, of which none may be one of these input files. */
    public Destinations destinations(List<Path> inputs) {
        if (csvSkipped && csv == null) throw new InputException("--csv-skipped needs --csv, the file to write");
        return Destinations.checked(json, report, csv, csvSkipped, inputs);
    }
}
