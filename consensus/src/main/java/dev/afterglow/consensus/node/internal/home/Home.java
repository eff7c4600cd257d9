package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node's self-contained folder: genesis, its settings and its ledger, and a validator's secret key and journal. */
public record Home(Path folder, Genesis genesis, Identity identity, NodeConfig config) {

    /** A user's application; without this file, the application is looked for on the class path. */
    static final String APPLICATION_JAR = "application.jar";

    static final String KEYS_FOLDER = "keys";
    private static final String IDENTITY_FILE = "identity.json";

    /** Returns where validator K's home lies in a network's folder. */
    public static Path folderOf(Path network, int validator) {
        return network.resolve("node" + validator);
    }

    /** Reads the files that people edit or copy; the stores are not opened. Throws {@link InputException}. */
    public static Home read(Path folder) {
        return read(folder, Launch.PLAIN);
    }

    /** Does the same for one start. A folder that is no home yet is read as a follower's, if the start has it follow. */
    public static Home read(Path folder, Launch launch) {
        try {
            NewValidator.finish(folder);
        } catch (IOException e) {
            throw InputException.unusable(folder, e);
        }
        Path configFile = folder.resolve(ConfigFile.NAME);
        NodeConfig ofNewFollower = launch.settings().apply(ConfigFile.followerDefaults());
        if (!Files.exists(configFile)) {
            requireRoomForFollower(folder, ofNewFollower);
        }
        Genesis genesis = genesisOf(folder, launch.genesis());
        NodeConfig config = Files.exists(configFile)
                ? launch.settings()
                        .apply(ConfigFile.read(configFile, genesis.roster().size()))
                : ofNewFollower;
        if (genesis.version() == 1 && !config.follow().isEmpty()) {
            throw new InputException("following needs a new network; this one has genesis version 1");
        }
        config.history().requirePossibleIn(genesis);
        Home home = new Home(folder, genesis, identityOf(folder, config), config);
        home.requirePlaceInNetwork();
        return home;
    }

    private static void requireRoomForFollower(Path folder, NodeConfig config) {
        if (Files.isDirectory(folderOf(folder, 0))) {
            throw InputException.in(
                    folder, "this is a whole network; name one home in it, such as " + folderOf(folder, 0));
        }
        if (config.follow().isEmpty() || Files.exists(folder.resolve(KEYS_FOLDER))) {
            throw InputException.in(
                    folder,
                    "not a validator's home, as it has no " + ConfigFile.NAME
                            + "; 'afterglow init' or 'afterglow validator new' makes one, and 'node --follow' makes a follower's");
        }
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw InputException.in(folder, "not a folder");
        }
    }

    private static Genesis genesisOf(Path folder, @Nullable Path given) {
        Path own = folder.resolve(GenesisFile.NAME);
        if (given == null && !Files.exists(own)) {
            throw InputException.in(own, "no such file; 'afterglow node --genesis FILE' gives a home its network");
        }
        Genesis genesis = GenesisFile.read(given == null ? own : given);
        if (given != null && Files.exists(own) && !GenesisFile.read(own).equals(genesis)) {
            throw InputException.in(
                    given, "this is another network than that of " + own + ", and a home serves one network only");
        }
        return genesis;
    }

    /** A follower keeps no secret. Its links need a key, and any will do. */
    private static Identity identityOf(Path folder, NodeConfig config) {
        boolean isFollowers = !config.follow().isEmpty()
                && !Files.exists(folder.resolve(KEYS_FOLDER))
                && !Files.exists(folder.resolve(Node.JOURNAL_FOLDER));
        return isFollowers ? Identity.random() : IdentityFile.read(keyFileIn(folder));
    }

    private void requirePlaceInNetwork() {
        if (validator() == Roster.ABSENT
                && !genesis.rules().hasEpochs()
                && config.follow().isEmpty()) {
            throw InputException.in(keyFileIn(folder), "this key belongs to no validator in " + GenesisFile.NAME);
        }
        List<Validator> members = genesis.roster().members();
        for (int number = 0; number < members.size(); number++) {
            if (validator() != Roster.ABSENT
                    && number != validator()
                    && config.addressOf(members.get(number), genesis).isEmpty()) {
                throw InputException.in(
                        folder.resolve(ConfigFile.NAME),
                        "it needs the list 'peers', since genesis has no address for validator " + number);
            }
        }
    }

    /** Writes this home of a validator in genesis, with an empty journal, into a folder that does not exist yet. */
    public void create() throws IOException {
        Files.createDirectories(folder.toAbsolutePath().getParent());
        Files.createDirectory(folder);
        Node.createJournal(folder, genesis, validator());
        writeIdentity(folder, identity);
        writeNew(folder.resolve(GenesisFile.NAME), GenesisFile.text(genesis));
        String address = genesis.roster().members().get(validator()).address();
        writeNew(folder.resolve(MemberFile.NAME), MemberFile.text(identity.publicIdentity(), address));
        // Last, as it is what marks a folder as a home.
        writeNew(folder.resolve(ConfigFile.NAME), ConfigFile.text(config));
    }

    /** Keeps the genesis and the settings of a first start, so that later ones need no options. Changes no file. */
    public void settle() throws IOException {
        writeIfAbsent(GenesisFile.NAME, () -> GenesisFile.text(genesis));
        writeIfAbsent(ConfigFile.NAME, () -> ConfigFile.text(config));
    }

    private void writeIfAbsent(String name, Supplier<String> text) throws IOException {
        if (Files.exists(folder.resolve(name))) {
            return;
        }
        Path draft = Files.createDirectories(folder).resolve(name + ".unfinished");
        Files.deleteIfExists(draft);
        writeNew(draft, text.get());
        Files.move(draft, folder.resolve(name));
        Folders.sync(folder);
    }

    static void writeIdentity(Path folder, Identity identity) throws IOException {
        Path keys = Files.createDirectory(folder.resolve(KEYS_FOLDER), Folders.permissions(folder, "rwx------"));
        writeNew(keyFileIn(folder), IdentityFile.text(identity), Folders.permissions(folder, "rw-------"));
        Folders.sync(keys);
    }

    private static Path keyFileIn(Path folder) {
        return folder.resolve(KEYS_FOLDER).resolve(IDENTITY_FILE);
    }

    /** Tells whether the identity is the home's own, as opposed to a follower's, which lasts for one start. */
    public boolean keepsIdentity() {
        return Files.exists(keyFileIn(folder));
    }

    /** Returns the identity's number in genesis, or {@link Roster#ABSENT}. */
    public int validator() {
        return genesis.roster().numberOf(identity.publicIdentity());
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
