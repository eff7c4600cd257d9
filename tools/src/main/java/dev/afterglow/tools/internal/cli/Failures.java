package dev.afterglow.tools.internal.cli;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever ended a command into one line and an exit status. */
final class Failures {
    static final int RUN_FAILED = 1;
    static final int WRONG_INPUT = 2;

    /** The JVM's own status under ExitOnOutOfMemoryError. A supervisor restarts after it, but not after the others. */
    static final int OUT_OF_MEMORY = 3;

    private Failures() {}

    /** Takes whether the command is one that a supervisor may start again. */
    static int report(Throwable thrown, PrintWriter err, boolean supervised) {
        Throwable failure = unwrap(thrown);
        err.println("afterglow: " + Terminal.printable(describe(failure)));
        if (Logging.debugRequested()) thrown.printStackTrace(err);
        if (supervised && failure instanceof OutOfMemoryError) return OUT_OF_MEMORY;
        return failure instanceof InputException || failure instanceof ParameterException ? WRONG_INPUT : RUN_FAILED;
    }

    private static Throwable unwrap(Throwable failure) {
        boolean wrapper = failure instanceof ExecutionException
                || failure instanceof CompletionException
                || failure instanceof UncheckedIOException;
        Throwable cause = failure.getCause();
        return wrapper && cause != null ? unwrap(cause) : failure;
    }

    private static String describe(Throwable failure) {
        if (failure instanceof ParameterException usage) return describeUsage(usage);
        if (failure instanceof InputException || failure instanceof RunFailedException) {
            return String.valueOf(failure.getMessage());
        }
        if (failure instanceof FileSystemException file) return file.getFile() + ": " + InputException.reason(file);
        if (failure instanceof IOException io) return InputException.reason(io);
        if (failure instanceof OutOfMemoryError) {
            return "out of memory with a heap of " + (Runtime.getRuntime().maxMemory() >> 20)
                    + " MB; allow more, as in AFTERGLOW_JAVA_OPTS=-Xmx8g";
        }
        return "internal error: " + failure + " (AFTERGLOW_LOG=debug shows where)";
    }

    private static String describeUsage(ParameterException usage) {
        CommandLine command = usage.getCommandLine();
        String help = "see '" + command.getCommandSpec().qualifiedName() + " --help'";
        if (!(usage instanceof UnmatchedArgumentException unmatched)
                || unmatched.getUnmatched().isEmpty()) {
            return usage.getMessage() + "; " + help;
        }
        String kind = unmatched.isUnknownOption()
                ? "unknown option"
                : command.getSubcommands().isEmpty() ? "unexpected argument" : "unknown command";
        String hint = unmatched.getSuggestions().stream()
                .findFirst()
                .map(name -> " (did you mean '" + name + "'?)")
                .orElse("");
        return kind + " '" + unmatched.getUnmatched().get(0) + "'" + hint + "; " + help;
    }
}
