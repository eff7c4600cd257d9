package dev.afterglow.tools.internal.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.tools.internal.cli.ChildJvm;
import dev.afterglow.tools.internal.cli.Cli;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A command that is running, and whose output is being kept. */
final class RunningCommand implements AutoCloseable {
    /** What a command printed: its standard output, and the last line of its standard error. */
    record Output(String result, String lastWords) {}

    private static final Executor OWN_THREAD = task -> new Thread(task, "afterglow-sweep").start();

    private final CompletableFuture<Output> output;
    private final Runnable askToStop;

    private RunningCommand(CompletableFuture<Output> output, Runnable askToStop) {
        this.output = output;
        this.askToStop = askToStop;
    }

    /** The command sees the same request to stop as its caller, so it need not be told. */
    static RunningCommand here(List<String> arguments) {
        Supplier<Output> command = () -> {
            StringWriter out = new StringWriter();
            StringWriter err = new StringWriter();
            Cli.run(new PrintWriter(out), new PrintWriter(err), arguments.toArray(String[]::new));
            return new Output(out.toString(), lastOf(err.toString().lines()));
        };
        return new RunningCommand(CompletableFuture.supplyAsync(command, OWN_THREAD), () -> {});
    }

    static RunningCommand inChildJvm(List<String> arguments) throws IOException {
        Process child = new ProcessBuilder(Stream.concat(ChildJvm.command().stream(), arguments.stream())
                        .toList())
                .start();
        // JVM options may have it print before the result.
        CompletableFuture<String> out = CompletableFuture.supplyAsync(
                () -> child.inputReader(UTF_8)
                        .lines()
                        .dropWhile(line -> !line.equals("{"))
                        .collect(Collectors.joining("\n")),
                OWN_THREAD);
        CompletableFuture<String> err = CompletableFuture.supplyAsync(
                () -> lastOf(child.errorReader(UTF_8).lines()), OWN_THREAD);
        return new RunningCommand(
                out.thenCombine(err, Output::new).thenCombine(child.onExit(), (printed, ended) -> printed),
                () -> child.toHandle().destroy());
    }

    /** Waits at most this long for the command to end. */
    Optional<Output> await(Duration limit) throws InterruptedException, ExecutionException {
        try {
            return Optional.of(output.get(limit.toNanos(), TimeUnit.NANOSECONDS));
        } catch (TimeoutException stillRunning) {
            return Optional.empty();
        }
    }

    /** Lets the command clean up after itself. */
    @Override
    public void close() {
        askToStop.run();
        output.join();
    }

    private static String lastOf(Stream<String> lines) {
        return lines.reduce("", (earlier, line) -> line.isBlank() ? earlier : line);
    }
}
