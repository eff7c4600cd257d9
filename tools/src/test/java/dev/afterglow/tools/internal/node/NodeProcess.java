package dev.afterglow.tools.internal.node;

import dev.afterglow.tools.internal.cli.ChildJvm;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One run of a {@link TappedNode}, from its start to its death. */
final class NodeProcess {
    private final int validator;
    private final int number;
    private final Path traffic;
    private final Path output;
    private final Process process;
    private long bytesHeard;
    private long committed;
    private boolean hasVoted;

    /** Starts it behind {@code prefix}, which may be empty. */
    NodeProcess(
            int validator,
            int number,
            Path home,
            Path logs,
            int transactionBytes,
            List<String> prefix,
            ClassArchive classes)
            throws IOException {
        this.validator = validator;
        this.number = number;
        traffic = Files.createFile(logs.resolve(number + "-node" + validator + ".traffic"));
        output = logs.resolve(number + "-node" + validator + ".log");
        List<String> command = new ArrayList<>(prefix);
        // Starting is most of the work, so the cheap compiler and collector serve best.
        command.addAll(ChildJvm.command(
                "-XX:TieredStopAtLevel=1",
                // The start script compiles eagerly, which so short a life does not repay.
                "-XX:Tier3InvocationThreshold=1000",
                "-XX:Tier3MinInvocationThreshold=500",
                "-XX:Tier3CompileThreshold=4000",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-Xmx160m",
                "-Djava.io.tmpdir=" + logs,
                "-XX:ErrorFile=" + logs.resolve("crash-%p.txt")));
        command.subList(command.indexOf("-cp"), command.size()).clear();
        command.addAll(classes.nextOptions());
        command.add(TappedNode.class.getName());
        command.addAll(List.of(home.toString(), traffic.toString(), Integer.toString(transactionBytes)));
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }

    /** Passes on the whole lines written since the last call. A kill may cut the last, whose message then never left. */
    void tell(Eavesdropper eavesdropper) throws IOException {
        String fresh;
        try (InputStream in = Files.newInputStream(traffic)) {
            in.skipNBytes(bytesHeard);
            fresh = new String(in.readAllBytes(), StandardCharsets.US_ASCII);
        }
        String whole = fresh.substring(0, fresh.lastIndexOf('\n') + 1);
        bytesHeard += whole.length();
        whole.lines().map(line -> line.split(" ", -1)).forEach(fields -> {
            eavesdropper.hear(number, fields);
            if (fields[0].equals("COMMIT")) committed = Long.parseLong(fields[1]);
            hasVoted |= fields[0].equals("DATAGRAM");
        });
    }

    Process process() {
        return process;
    }

    long committed() {
        return committed;
    }

    boolean hasVoted() {
        return hasVoted;
    }

    String log() {
        try {
            return Files.readString(output);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return "validator " + validator + ", process " + number + ", at slot " + committed + ":\n" + log();
    }
}
