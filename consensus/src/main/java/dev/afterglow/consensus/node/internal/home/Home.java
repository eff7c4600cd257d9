package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.Identity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A validator's self-contained folder: genesis, its secret key, its settings, its journal and its ledger. */
public record Home(Path folder, Genesis genesis, Identity identity, NodeConfig config) {

    /** A user's application; without this file, the application is looked for on the class path. */
    static final String APPLICATION_JAR = "application.jar";

    private static final String KEYS_FOLDER = "keys";
    private static final String IDENTITY_FILE = "identity.json";

    /** Returns where validator K's home lies in a network's folder. */
    public static Path folderOf(Path network, int validator) {
        return network.resolve("node" + validator);
    }

    /** Reads the files that people edit or copy; the stores are not opened. Throws {@link InputException}. */
    public static Home read(Path folder) {
        if (!Files.exists(folder.resolve(ConfigFile.NAME))) {
            boolean network = Files.isDirectory(folderOf(folder, 0));
            throw InputException.in(
                    folder,
                    network
                            ? "this is a whole network; name one home in it, such as " + folderOf(folder, 0)
                            : "not a validator's home, as it has no " + ConfigFile.NAME
                                    + "; 'afterglow init' makes one");
        }
        Genesis genesis = GenesisFile.read(folder.resolve(GenesisFile.NAME));
        Path keyFile = folder.resolve(KEYS_FOLDER).resolve(IDENTITY_FILE);
        Identity identity = IdentityFile.read(keyFile);
        if (!genesis.identities().contains(identity.publicIdentity())) {
            throw InputException.in(keyFile, "this key belongs to no validator in " + GenesisFile.NAME);
        }
        return new Home(
                folder,
                genesis,
                identity,
                ConfigFile.read(
                        folder.resolve(ConfigFile.NAME), genesis.validators().size()));
    }

    /** Writes this home, with an empty journal, into a folder that does not exist yet. */
    public void create() throws IOException {
        Files.createDirectories(folder.toAbsolutePath().getParent());
        Files.createDirectory(folder);
        Path keys = Files.createDirectory(folder.resolve(KEYS_FOLDER), Folders.permissions(folder, "rwx------"));
        writeNew(keys.resolve(IDENTITY_FILE), IdentityFile.text(identity), Folders.permissions(folder, "rw-------"));
        Folders.sync(keys);
        writeNew(folder.resolve(GenesisFile.NAME), GenesisFile.text(genesis));
        Node.createJournal(folder, genesis, validator());
        // Last, as it is what marks a folder as a home.
        writeNew(folder.resolve(ConfigFile.NAME), ConfigFile.text(config));
    }

    public int validator() {
        return genesis.identities().indexOf(identity.publicIdentity());
    }

    /** Returns the jar with the application, or null if the home has none. */
    public @Nullable Path applicationJar() {
        Path jar = folder.resolve(APPLICATION_JAR);
        return Files.exists(jar) ? jar : null;
    }

    /** Returns this home with its HTTP port opened further. Its files do not change. */
    public Home openedTo(HttpAccess access) {
        return new Home(folder, genesis, identity, config.withHttp(access.open(config.http())));
    }

    Home movedTo(Path newFolder) {
        return new Home(newFolder, genesis, identity, config);
    }

    public Node open(NodeSeam seam) throws IOException {
        return Node.open(folder, genesis, identity, config.withApplicationJar(applicationJar()), seam);
    }

    /** Writes and syncs a file that must not exist yet. */
    public static void writeNew(Path file, String text, FileAttribute<?>... attributes) throws IOException {
        try (FileChannel channel =
                FileChannel.open(file, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), attributes)) {
            ByteBuffer bytes = StandardCharsets.UTF_8.encode(text);
            while (bytes.hasRemaining()) {
                channel.write(bytes);
            }
            channel.force(true);
        }
    }
}
