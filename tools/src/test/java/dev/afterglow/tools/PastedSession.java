package dev.afterglow.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.ChildJvm;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Two terminals in one folder: a testnet of four in a process of its own, and a real shell. The shell's {@code ./afterglow}
 * hands its arguments to this JVM, since starting one for each command would take most of the time.
 */
final class PastedSession implements AutoCloseable {
    private static final int USUAL_BASE_PORT = 7400;
    private static final String LAUNCHER = """
            #!/bin/sh
            printf '%s\\n' "$@" > arguments.new && mv arguments.new arguments
            while [ ! -e status ]; do sleep 0.02; done
            cat out; cat err >&2
            status=$(cat status); rm status
            exit "$status"
            """;

    private final Path folder;
    private final int basePort = Ports.freeRange(8);
    private final List<Process> started = new ArrayList<>();

    PastedSession(Path folder) throws IOException {
        this.folder = folder;
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve("afterglow"), LAUNCHER), PosixFilePermissions.fromString("rwx------"));
    }

    void startTestnet(String line) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(ChildJvm.command("-XX:TieredStopAtLevel=1"));
        command.addAll(List.of((line.replace("./afterglow ", "") + " --base-port " + basePort).split(" ", -1)));
        Process testnet = start(command, "testnet");
        while (!output("testnet").contains("Ctrl-C")) {
            assertThat(testnet.isAlive()).as(output("testnet")).isTrue();
            Thread.sleep(50);
        }
    }

    /** Returns what the script printed. Each of its commands must succeed. */
    String paste(String script) throws IOException, InterruptedException {
        Process shell = start(List.of("sh", "-ec", script), "shell");
        Path arguments = folder.resolve("arguments");
        while (shell.isAlive()) {
            if (Files.exists(arguments)) runCommand(arguments);
            else Thread.sleep(5);
        }
        assertThat(shell.exitValue()).as(output("shell")).isZero();
        return output("shell");
    }

    /** Returns its exit status. */
    int stopTestnet() throws InterruptedException {
        started.get(0).destroy();
        return started.get(0).waitFor();
    }

    @Override
    public void close() {
        for (Process process : started) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join();
        }
    }

    private void runCommand(Path file) throws IOException {
        List<String> arguments = new ArrayList<>(Files.readAllLines(file));
        Files.delete(file);
        if (!arguments.contains("--rpc") && !arguments.get(0).equals("keygen")) {
            arguments.addAll(List.of("--rpc", "http://127.0.0.1:" + (USUAL_BASE_PORT + 1)));
        }
        Execution command = Execution.of(arguments.stream().map(this::localized).toArray());
        Files.writeString(folder.resolve("out"), command.out());
        Files.writeString(folder.resolve("err"), command.err());
        Path status = Files.writeString(folder.resolve("status.new"), Integer.toString(command.status()));
        Files.move(status, folder.resolve("status"), StandardCopyOption.ATOMIC_MOVE);
    }

    /** This JVM has another working folder than the shell, and the testnet other ports than the usual ones. */
    private String localized(String argument) {
        if (argument.startsWith("demo/")) return folder.resolve(argument).toString();
        return Pattern.compile("(?<=127\\.0\\.0\\.1:)\\d+")
                .matcher(argument)
                .replaceFirst(port -> Integer.toString(Integer.parseInt(port.group()) - USUAL_BASE_PORT + basePort));
    }

    private Process start(List<String> command, String name) throws IOException {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(name + ".txt").toFile())
                .start();
        started.add(process);
        return process;
    }

    private String output(String name) throws IOException {
        return Files.readString(folder.resolve(name + ".txt"));
    }
}
