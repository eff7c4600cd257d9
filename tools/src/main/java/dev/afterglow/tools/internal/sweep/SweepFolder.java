package dev.afterglow.tools.internal.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where a sweep keeps its runs, so that it can go on after being stopped.
 *
 * <p>Invariant: every file under {@value #RUNS} is the whole output of a finished run of the sweep that {@value #MARKER}
 * describes. Files appear by renaming, and the marker is locked while in use.
 */
final class SweepFolder implements AutoCloseable {
    static final String CSV = "sweep.csv";
    static final String REPORT = "report.html";

    private static final String MARKER = "sweep.json";
    private static final String RUNS = "runs";
    private static final int VERSION = 1;
    private static final int MOST_MARKER_BYTES = 16 << 20;
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Path path;
    private final FileChannel marker;

    private SweepFolder(Path path, FileChannel marker) {
        this.path = path;
        this.marker = marker;
    }

    /** Takes a folder for a new sweep, or for the one with this identity that it holds. Any other is left as it is. */
    static SweepFolder open(Path path, Map<String, String> identity) {
        if (path.toString().isEmpty()) throw new InputException("--out is empty; name a folder");
        if (Files.exists(path) && !Files.isDirectory(path))
            throw InputException.in(path, "this is a file; --out names a folder");
        if (!Files.exists(path.resolve(MARKER))) requireNoResults(path);
        try {
            if (!Files.isDirectory(path)) Files.createDirectories(path);
            FileChannel marker = FileChannel.open(
                    path.resolve(MARKER), StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
            SweepFolder folder = new SweepFolder(path, marker);
            try {
                folder.claim(identity);
                return folder;
            } catch (IOException | RuntimeException e) {
                marker.close();
                throw e;
            }
        } catch (IOException e) {
            throw InputException.unusable(path, e);
        }
    }

    /** Returns a finished run's output. One that has been damaged is as good as none, and is run again. */
    Optional<FinishedRun> read(Run run) throws IOException {
        Path file = fileOf(run);
        return Files.exists(file)
                ? FinishedRun.parse(run, new String(Files.readAllBytes(file), UTF_8))
                : Optional.empty();
    }

    void write(Run run, String output) throws IOException {
        Path file = fileOf(run);
        Path draft = Files.writeString(path.resolve(RUNS).resolve("unfinished"), output.strip() + "\n");
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void close() throws IOException {
        marker.close();
    }

    /** The name does not depend on the order of the options. */
    private Path fileOf(Run run) {
        Stream<String> words =
                Stream.concat(run.point().words().stream().sorted(), Stream.of(run.scheme(), "seed " + run.seed()));
        return path.resolve(RUNS).resolve(words.collect(Collectors.joining("_")).replace(' ', '-') + ".json");
    }

    private static void requireNoResults(Path path) {
        for (String name : List.of(RUNS, CSV, REPORT)) {
            if (Files.exists(path.resolve(name))) {
                throw InputException.in(
                        path,
                        "this folder holds " + name + ", but no sweep that it belongs to; name another with --out");
            }
        }
    }

    private void claim(Map<String, String> identity) throws IOException {
        String inUse = path + ": another sweep is running in this folder";
        try {
            if (marker.tryLock() == null) throw new InputException(inUse);
        } catch (OverlappingFileLockException e) {
            throw new InputException(inUse, e);
        }
        if (marker.size() > 0) {
            requireSame(readMarker(), identity);
        } else {
            requireNoResults(path);
            ObjectNode text = JSON.createObjectNode().put("version", VERSION);
            identity.forEach(text.putObject("inputs")::put);
            Channels.newOutputStream(marker).write((text.toPrettyString() + "\n").getBytes(UTF_8));
            marker.force(true);
        }
        Files.createDirectories(path.resolve(RUNS));
    }

    /** Through the locked channel, since closing any other would give up the lock. */
    private JsonNode readMarker() throws IOException {
        JsonNode text;
        try {
            text = JSON.readTree(Channels.newInputStream(marker).readNBytes(MOST_MARKER_BYTES));
        } catch (JsonProcessingException e) {
            throw new InputException(path.resolve(MARKER) + ": not valid JSON", e);
        }
        if (text.path("version").intValue() != VERSION || !text.path("inputs").isObject()) {
            throw InputException.in(
                    path.resolve(MARKER),
                    "not a sweep's file of version " + VERSION + ", the only one that this release reads");
        }
        return text.path("inputs");
    }

    private void requireSame(JsonNode kept, Map<String, String> identity) {
        Set<String> names = new TreeSet<>(identity.keySet());
        kept.fieldNames().forEachRemaining(names::add);
        List<String> differences = new ArrayList<>();
        for (String name : names) {
            String then = kept.path(name).asText("not given");
            String now = identity.getOrDefault(name, "not given");
            if (!then.equals(now)) differences.add(name + " was " + then + ", and is now " + now);
        }
        if (differences.isEmpty()) return;
        throw InputException.in(
                path,
                "this folder holds a sweep with other inputs (" + String.join("; ", differences)
                        + "); give the same ones to resume it, or name another folder with --out");
    }
}
