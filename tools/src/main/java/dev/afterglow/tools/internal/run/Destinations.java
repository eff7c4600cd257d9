package dev.afterglow.tools.internal.run;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where results go. The paths are checked before the run, so that a long one is not lost to a typing mistake. */
public record Destinations(
        boolean json, @Nullable Path report, @Nullable Path csv, boolean csvSkipped) {
    public static Destinations checked(
            boolean json, @Nullable Path report, @Nullable Path csv, boolean csvSkipped, List<Path> inputs) {
        if (report != null) requireWritable("--report", report, inputs);
        if (csv != null) requireWritable("--csv", csv, inputs);
        if (report != null && csv != null && isSame(report, csv)) {
            throw new InputException("--report and --csv both name " + csv);
        }
        return new Destinations(json, report, csv, csvSkipped);
    }

    /** Writes one file. */
    @FunctionalInterface
    public interface FileReport {
        void write(Path file) throws IOException;
    }

    /** Writes the files that were asked for, and returns what went wrong. */
    public List<String> write(FileReport rows, FileReport page) {
        List<String> failures = new ArrayList<>();
        write(csv, rows, failures);
        write(report, page, failures);
        return failures;
    }

    private static void write(@Nullable Path file, FileReport report, List<String> failures) {
        if (file == null) return;
        try {
            report.write(file);
        } catch (IOException e) {
            failures.add("cannot write " + file + ": " + InputException.reason(e));
        }
    }

    private static void requireWritable(String option, Path file, List<Path> inputs) {
        String subject = option + " " + file + ": ";
        if (Files.isDirectory(file)) throw new InputException(subject + "this is a folder; name a file");
        if (inputs.stream().anyMatch(input -> isSame(input, file))) {
            throw new InputException(subject + "this would overwrite an input file");
        }
        Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
        if (!Files.isDirectory(folder)) throw new InputException(subject + "there is no folder " + folder);
        if (Files.exists(file)) {
            if (!Files.isWritable(file)) throw new InputException(subject + "permission denied");
            return;
        }
        try {
            Files.delete(Files.createFile(file));
        } catch (IOException e) {
            throw new InputException(subject + "cannot be created: " + InputException.reason(e), e);
        }
    }

    private static boolean isSame(Path one, Path other) {
        try {
            return Files.isSameFile(
                    one.toAbsolutePath().normalize(), other.toAbsolutePath().normalize());
        } catch (IOException oneOfThemDoesNotExist) {
            return false;
        }
    }
}
