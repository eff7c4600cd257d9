package dev.afterglow.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.net.internal.Transport;
import dev.afterglow.tools.internal.cli.Cli;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Locale;

/** The {@code afterglow} command. */
public final class Main {
    private Main() {}

    /**
     * Runs one command, then exits: with 0 if it is done, 1 if the run or check failed, 2 for wrong usage or input. A node that ran out of memory exits with 3.
     *
     * @param args the command and its options
     */
    public static void main(String[] args) {
        // Our own code names its locale. This covers libraries, and keeps an application the same on every node.
        Locale.setDefault(Locale.ROOT);
        Transport.disableNameCache();
        System.exit(Cli.run(writer(System.out), writer(System.err), args));
    }

    private static PrintWriter writer(PrintStream stream) {
        return new PrintWriter(stream, true, UTF_8);
    }
}
