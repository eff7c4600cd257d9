package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.Identity;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A folder with {@code genesis.json} and the homes {@code node0}, {@code node1} and so on. Its other files are left alone. */
public final class NetworkFolder {
    private static final Pattern HOME_NAME = Pattern.compile("(node|follower)(0|[1-9]\\d*)");

    /** Adds files to a new home. If it throws, no network is made. */
    @FunctionalInterface
    public interface Extras {
        void addTo(Home home) throws IOException;
    }

    private NetworkFolder() {}

    /** Tells whether the folder holds a network, or any part of one. */
    public static boolean exists(Path folder) throws IOException {
        return !parts(folder).isEmpty();
    }

    public static List<Home> create(Path folder, NetworkPlan plan) throws IOException {
        return create(folder, plan, HttpAccess.NONE, home -> {});
    }

    /** Makes a network with fresh keys, whole or not at all. Throws {@link InputException} rather than overwrite one. */
    public static List<Home> create(Path folder, NetworkPlan plan, HttpAccess access, Extras extras)
            throws IOException {
        List<Path> existing = parts(folder);
        if (!existing.isEmpty()) {
            throw InputException.in(
                    folder,
                    "it already holds a network (" + existing.get(0).getFileName()
                            + "), whose keys and journals are never overwritten; choose another folder");
        }
        Deque<Path> made = new ArrayDeque<>();
        boolean isNew = !Files.exists(folder);
        try {
            Path draft = draftIn(folder);
            made.push(draft);
            List<Home> homes = write(draft, plan, access, extras);
            // The first home goes first: of two runs at once, only one can rename a folder to that name.
            for (Home home : homes) {
                made.push(Files.move(home.folder(), folder.resolve(home.folder().getFileName())));
            }
            made.push(Files.move(draft.resolve(GenesisFile.NAME), folder.resolve(GenesisFile.NAME)));
            Files.delete(draft);
            Folders.sync(folder);
            return IntStream.range(0, homes.size())
                    .mapToObj(k -> homes.get(k).movedTo(Home.folderOf(folder, k)))
                    .toList();
        } catch (IOException | RuntimeException | Error failure) {
            undo(made, isNew ? folder : null, failure);
            throw failure;
        }
    }

    /** Reads every home, and checks that it is the one that its name says. Throws {@link InputException}. */
    public static List<Home> read(Path folder) {
        Genesis genesis = GenesisFile.read(folder.resolve(GenesisFile.NAME));
        List<Home> homes = new ArrayList<>();
        for (int validator = 0; validator < genesis.validators().size(); validator++) {
            Home home = Home.read(Home.folderOf(folder, validator));
            if (!home.genesis().equals(genesis)) {
                throw InputException.in(
                        home.folder(), "its " + GenesisFile.NAME + " differs from the one in " + folder);
            }
            if (home.validator() != validator) {
                throw InputException.in(home.folder(), "it holds the key of validator " + home.validator());
            }
            homes.add(home);
        }
        return homes;
    }

    /** Makes follower K's home beside a validator's, or gives the one that is there these settings. */
    public static Home placeFollower(Home validator, int follower, NodeConfig config) throws IOException {
        Path folder = validator.folder().resolveSibling("follower" + follower);
        Home home = new Home(folder, validator.genesis(), Identity.random(), config);
        Files.deleteIfExists(folder.resolve(ConfigFile.NAME));
        home.settle();
        Path jar = validator.applicationJar();
        if (jar != null && home.applicationJar() == null) {
            Files.copy(jar, folder.resolve(Home.APPLICATION_JAR));
        }
        return home;
    }

    /** Removes the network, keys and all. No node of it may be running. */
    public static void delete(Path folder) throws IOException {
        for (Path part : parts(folder)) {
            Folders.delete(part);
        }
    }

    private static Path draftIn(Path folder) {
        try {
            return Files.createTempDirectory(
                    Files.isDirectory(folder) ? folder : Files.createDirectories(folder), ".unfinished-");
        } catch (FileAlreadyExistsException e) {
            throw InputException.in(folder, "not a folder");
        } catch (IOException e) {
            throw InputException.unusable(folder, e);
        }
    }

    private static List<Home> write(Path draft, NetworkPlan plan, HttpAccess access, Extras extras) throws IOException {
        List<Identity> identities = Stream.generate(Identity::random)
                .limit(plan.validators().size())
                .toList();
        Genesis genesis = plan.genesis(identities);
        Path jar = plan.applicationJar();
        FirstStateFile firstState = plan.firstState();
        List<Home> homes = new ArrayList<>();
        for (int validator = 0; validator < identities.size(); validator++) {
            Home home = new Home(
                            Home.folderOf(draft, validator), genesis, identities.get(validator), plan.config(validator))
                    .openedTo(access);
            home.create();
            if (jar != null) {
                Files.copy(jar, home.folder().resolve(Home.APPLICATION_JAR));
            }
            if (firstState != null) {
                Files.copy(firstState.file(), home.folder().resolve(FirstStateFile.NAME));
            }
            extras.addTo(home);
            Folders.sync(home.folder());
            homes.add(home);
        }
        Home.writeNew(draft.resolve(GenesisFile.NAME), GenesisFile.text(genesis));
        return homes;
    }

    private static void undo(Deque<Path> made, @Nullable Path newFolder, Throwable failure) {
        try {
            for (Path path : made) {
                Folders.delete(path);
            }
            if (newFolder != null && !made.isEmpty()) {
                Files.delete(newFolder);
            }
        } catch (IOException alsoFailed) {
            failure.addSuppressed(alsoFailed);
        }
    }

    private static List<Path> parts(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> isPart(entry.getFileName().toString()))
                    .sorted()
                    .toList();
        }
    }

    private static boolean isPart(String name) {
        return name.equals(GenesisFile.NAME) || HOME_NAME.matcher(name).matches();
    }
}
