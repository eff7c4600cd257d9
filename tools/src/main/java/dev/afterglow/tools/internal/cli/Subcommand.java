package dev.afterglow.tools.internal.cli;

import java.io.PrintWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that does work, as opposed to a group of commands. */
public abstract class Subcommand {
    @Spec
    @Nullable
    CommandSpec spec;

    /**
     * Does the work. Returning gives exit status 0, {@link RunFailedException} 1, and {@link
     * dev.afterglow.consensus.node.internal.text.InputException} 2.
     */
    protected abstract void run() throws Exception;

    /** The least level logged unless AFTERGLOW_LOG sets another. It is fixed when the first logger is made. */
    protected Level logLevel() {
        return Level.WARN;
    }

    /** Standard output, for results. */
    protected final PrintWriter out() {
        return commandLine().getOut();
    }

    /** Standard error, for banners and progress. */
    protected final PrintWriter err() {
        return commandLine().getErr();
    }

    private CommandLine commandLine() {
        return Objects.requireNonNull(spec).commandLine();
    }
}
