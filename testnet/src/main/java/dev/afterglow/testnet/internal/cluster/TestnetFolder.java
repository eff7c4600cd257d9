package dev.afterglow.testnet.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link NetworkFolder} while a testnet has the use of it.
 *
 * <p>Invariant: a network is deleted only from a folder with our {@value #MARKER}. One made by {@code init} has none,
 * since its keys may matter. The marker is locked while in use.
 */
public final class TestnetFolder implements AutoCloseable {
    static final String MARKER = "testnet.json";

    private static final int VERSION = 1;
    private static final int MOST_MARKER_BYTES = 1 << 16;

    private final Path path;
    private final boolean temporary;
    private @Nullable FileChannel marker;
    private Map<String, String> options = Map.of();

    private TestnetFolder(Path path, boolean temporary) {
        this.path = path;
        this.temporary = temporary;
    }

    /** Makes a folder that is deleted when closed. */
    public static TestnetFolder temporary() throws IOException {
        return new TestnetFolder(Files.createTempDirectory("afterglow-testnet-"), true);
    }

    /** Takes a folder that holds a network, is empty, or does not exist yet. Changes nothing in it. */
    public static TestnetFolder kept(Path path) {
        TestnetFolder folder = new TestnetFolder(path, false);
        try {
            if (Files.exists(path.resolve(MARKER))) {
                folder.lock(StandardOpenOption.READ);
                folder.readMarker();
            } else if (Files.exists(path) && !folder.holdsNetwork() && !isEmpty(path)) {
                throw InputException.in(path, "this folder holds other files and no network; name a new or empty one");
            }
            return folder;
        } catch (IOException e) {
            throw folder.abandon(InputException.unusable(path, e));
        } catch (InputException e) {
            throw folder.abandon(e);
        }
    }

    public Path path() {
        return path;
    }

    /** Tells whether there is a network here, or any part of one. */
    public boolean holdsNetwork() throws IOException {
        return NetworkFolder.exists(path);
    }

    public List<Home> homes() {
        return NetworkFolder.read(path);
    }

    /** Returns the options that the network was made with, as far as its homes do not hold them. */
    public Map<String, String> options() {
        return options;
    }

    /** Writes a new network, with options to be remembered. */
    public List<Home> create(NetworkPlan plan, Map<String, String> remembered) {
        try {
            if (!Files.isDirectory(path)) Files.createDirectories(path);
            FileChannel file = marker != null ? marker : lock(StandardOpenOption.CREATE_NEW);
            ObjectNode text = new ObjectMapper().createObjectNode().put("version", VERSION);
            remembered.forEach(text.putObject("options")::put);
            Channels.newOutputStream(file.truncate(0)).write((text.toPrettyString() + "\n").getBytes(UTF_8));
            file.force(true);
            options = Map.copyOf(remembered);
            return NetworkFolder.create(path, plan);
        } catch (IOException e) {
            throw InputException.unusable(path, e);
        }
    }

    /** Deletes the network, if there is one. Other files stay. */
    public void reset() throws IOException {
        if (!holdsNetwork()) return;
        if (marker == null)
            throw InputException.in(path, "'afterglow testnet' did not make this, so --reset leaves it alone");
        for (int node = 0; node < Sizing.MOST_NODES; node++) Ledgers.requireIdle(Home.folderOf(path, node));
        NetworkFolder.delete(path);
    }

    @Override
    public void close() throws IOException {
        if (marker != null) marker.close();
        if (temporary) Folders.delete(path);
    }

    private FileChannel lock(StandardOpenOption how) throws IOException {
        FileChannel file = FileChannel.open(path.resolve(MARKER), how, StandardOpenOption.WRITE);
        marker = file;
        String inUse = path + ": another testnet is running in this folder";
        try {
            if (file.tryLock() == null) throw new InputException(inUse);
        } catch (OverlappingFileLockException e) {
            throw new InputException(inUse, e);
        }
        return file;
    }

    /** Through the locked channel, since closing any other would give up the lock. */
    private void readMarker() throws IOException {
        byte[] bytes = Channels.newInputStream(Objects.requireNonNull(marker)).readNBytes(MOST_MARKER_BYTES);
        JsonNode text;
        try {
            text = new ObjectMapper().readTree(bytes);
        } catch (IOException e) {
            throw new InputException(path.resolve(MARKER) + ": not valid JSON", e);
        }
        if (text.path("version").intValue() != VERSION || !text.path("options").isObject()) {
            throw InputException.in(
                    path.resolve(MARKER),
                    "not a testnet's file of version " + VERSION + ", the only one that this release reads");
        }
        options = text.path("options").properties().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, option -> option.getValue().asText()));
    }

    private InputException abandon(InputException cause) {
        try {
            close();
        } catch (IOException e) {
            cause.addSuppressed(e);
        }
        return cause;
    }

    private static boolean isEmpty(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.findAny().isEmpty();
        }
    }
}
