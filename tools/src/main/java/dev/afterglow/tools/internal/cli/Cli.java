package dev.afterglow.tools.internal.cli;

import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.ParseResult;

/** Parses a command line, runs its command and gives the exit status. */
public final class Cli {
    private Cli() {}

    /** Runs one command with these as its standard output and error, and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        return run(commandLine(commandsNeededFor(args)), out, err, args);
    }

    static int run(CommandLine root, PrintWriter out, PrintWriter err, String... args) {
        root.setOut(out).setErr(err);
        try {
            Arguments.requireDecoded(args);
            return execute(root.parseArgs(args));
        } catch (Exception | OutOfMemoryError | AssertionError | LinkageError failure) {
            return Failures.report(failure, err, args.length > 0 && args[0].equals("node"));
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Returns the command that these arguments name, with its options set, and does not run it. */
    public static Subcommand parse(List<String> arguments) {
        String[] args = arguments.toArray(String[]::new);
        return commandLine(commandsNeededFor(args))
                .parseArgs(args)
                .asCommandLineList()
                .get(1)
                .getCommand();
    }

    /** The whole command tree. */
    static CommandLine commandLine() {
        return commandLine(AfterglowCommand.SUBCOMMANDS);
    }

    static CommandLine commandLine(List<?> subcommands) {
        CommandLine root = new CommandLine(new AfterglowCommand());
        subcommands.forEach(root::addSubcommand);
        NumberOptions.register(root);
        return root.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(24)
                .setColorScheme(Help.defaultColorScheme(Terminal.colourOnOutput() ? Help.Ansi.ON : Help.Ansi.OFF));
    }

    /** Picocli reflects on every command that it is given, so a run that names one starts sooner without the rest. */
    private static List<Class<?>> commandsNeededFor(String[] args) {
        for (Class<?> command : AfterglowCommand.SUBCOMMANDS) {
            if (args.length > 0 && command.getAnnotation(Command.class).name().equals(args[0])) return List.of(command);
        }
        return AfterglowCommand.SUBCOMMANDS;
    }

    private static int execute(ParseResult parsed) throws Exception {
        if (CommandLine.printHelpIfRequested(parsed)) return 0;
        List<CommandLine> path = parsed.asCommandLineList();
        CommandLine chosen = path.get(path.size() - 1);
        if (!(chosen.getCommand() instanceof Subcommand command)) {
            // A group, named without any of its commands.
            chosen.usage(chosen.getErr());
            return Failures.WRONG_INPUT;
        }
        Logging.start(command.logLevel());
        command.run();
        return 0;
    }
}
