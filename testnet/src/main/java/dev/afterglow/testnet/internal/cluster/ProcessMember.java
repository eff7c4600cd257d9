package dev.afterglow.testnet.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node in a JVM of its own, which runs {@link MemberProcess} and is steered through its standard input. */
public final class ProcessMember implements Member {
    /** The file in a home that takes the node's log. */
    public static final String LOG_FILE = "node.log";

    private static final Duration START_LIMIT = Duration.ofMinutes(3);
    private static final Duration STOP_LIMIT = Duration.ofSeconds(30);

    private final int node;
    private final Path log;
    private final Process process;
    private final PrintWriter orders;
    private final Thread reader;

    /** Completes with the time on the node's clock when it had opened. */
    private final CompletableFuture<Long> opened = new CompletableFuture<>();

    private volatile int readyValidators;
    private volatile String hashKernel = "";
    private volatile @Nullable Stop stop;
    private volatile boolean killed;
    private volatile Duration cpu = Duration.ZERO;

    private ProcessMember(List<String> command, Path home, int node, Consumer<Sighting> sightings) throws IOException {
        this.node = node;
        log = home.resolve(LOG_FILE);
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        orders = new PrintWriter(process.outputWriter(UTF_8), true);
        reader = new Thread(() -> read(sightings), "afterglow-process-" + node);
        reader.setDaemon(true);
    }

    /** Launches each member with this command, followed by its home. */
    public static Launcher launcher(List<String> command) {
        return (home, assignment, sightings) -> {
            List<String> whole = Stream.concat(
                            command.stream(),
                            Stream.of(home.folder().toAbsolutePath().toString()))
                    .toList();
            ProcessMember member = new ProcessMember(whole, home.folder(), assignment.node(), sightings);
            try {
                member.open(assignment);
                return member;
            } catch (IOException | RuntimeException e) {
                member.close();
                throw e;
            }
        };
    }

    public long pid() {
        return process.pid();
    }

    @Override
    public void start() {
        orders.println(MemberProcess.START);
    }

    @Override
    public int readyValidators() {
        return readyValidators;
    }

    @Override
    public void release() {
        orders.println(MemberProcess.RELEASE);
    }

    @Override
    public void setLinks(LinkFaults links) {
        orders.println(MemberProcess.LINKS + new ObjectMapper().valueToTree(links));
    }

    @Override
    public void kill() {
        killed = true;
        // Through the handle, since Process would also close the pipe, with reports still in it.
        process.toHandle().destroyForcibly();
        close();
    }

    @Override
    public Optional<Stop> stop() {
        return Optional.ofNullable(stop);
    }

    @Override
    public String hashKernel() {
        return hashKernel;
    }

    @Override
    public Duration cpuElsewhere() {
        if (process.isAlive()) cpu = process.info().totalCpuDuration().orElse(cpu);
        return cpu;
    }

    @Override
    public void close() {
        orders.close();
        try {
            if (!process.waitFor(STOP_LIMIT.toSeconds(), TimeUnit.SECONDS))
                process.destroyForcibly().waitFor();
            reader.join(STOP_LIMIT.toMillis());
        } catch (InterruptedException e) {
            process.destroyForcibly();
            Thread.currentThread().interrupt();
        }
    }

    private void open(Assignment assignment) throws IOException {
        long before = System.nanoTime();
        reader.start();
        orders.println(new ObjectMapper().writeValueAsString(assignment));
        long theirTime;
        try {
            theirTime =
                    opened.orTimeout(START_LIMIT.toSeconds(), TimeUnit.SECONDS).join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof RuntimeException cause) throw cause;
            throw new NodeFailure("node " + node + " did not start within " + START_LIMIT.toSeconds() + " s", e);
        }
        // Latencies subtract one process's time from another's. Java does not promise that this works; every usual
        // system does.
        if (theirTime - before < 0 || System.nanoTime() - theirTime < 0) {
            throw new NodeFailure("processes on this system share no monotonic clock, so --processes cannot measure");
        }
    }

    private void read(Consumer<Sighting> sightings) {
        try (BufferedReader lines = process.inputReader(UTF_8)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) take(line, sightings);
        } catch (IOException e) {
            process.destroyForcibly();
        }
        int status = process.onExit().join().exitValue();
        String ending = "its process ended with status " + status + "; its log is " + log;
        opened.completeExceptionally(new NodeFailure("node " + node + " cannot start: " + ending));
        if (stop == null && !killed) stop = new Stop(ending, false);
    }

    private void take(String line, Consumer<Sighting> sightings) {
        int space = line.indexOf(' ');
        String rest = line.substring(space + 1);
        switch (line.substring(0, space + 1)) {
            case MemberProcess.SIGHTING -> sightings.accept(Sighting.parse(rest));
            case MemberProcess.OPENED -> opened.complete(Long.parseLong(rest));
            case MemberProcess.READY -> readyValidators = Integer.parseInt(rest);
            case MemberProcess.KERNEL -> hashKernel = rest;
            case MemberProcess.WRONG_INPUT -> opened.completeExceptionally(new InputException(rest));
            case MemberProcess.FAILED -> {
                opened.completeExceptionally(new NodeFailure(rest));
                stop = new Stop(rest, true);
            }
            default -> {
                // The user's JVM options may have it print here too.
            }
        }
    }
}
