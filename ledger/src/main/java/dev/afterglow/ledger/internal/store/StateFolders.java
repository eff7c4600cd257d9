package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.BlockHeader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The folder of the state in use, and those beside it through which another takes its place.
 *
 * <p>A new state is built in {@code .incoming}, and renamed to {@code .ready-SLOT} once it is whole and synced. The
 * chain store's {@link ChainStore#beginAt} then decides: a crash before it leaves the old state, and one after it the new.
 */
public final class StateFolders {
    private static final String READY = ".ready-";
    private static final String STAND_IN = "STAND-IN";

    private interface Change {
        void run() throws IOException;
    }

    private final Path state;
    private final ChainStore chain;

    public StateFolders(Path state, ChainStore chain) {
        this.state = state.toAbsolutePath();
        this.chain = chain;
    }

    public Path incoming() {
        return beside(".incoming");
    }

    /** Finishes or undoes what a crash interrupted, before the state is opened. Returns whether a state was dropped. */
    public boolean recover() {
        if (Files.exists(ready(chain.firstSlot() - 1))) {
            putInUse(ready(chain.firstSlot() - 1));
        }
        List<Path> unfinished = new ArrayList<>();
        change(() -> {
            delete(beside(".old"));
            unfinished.addAll(list(Objects.requireNonNull(state.getParent())));
            unfinished.removeIf(
                    path -> !path.equals(incoming()) && !path.toString().startsWith(state + READY));
            for (Path folder : unfinished) {
                delete(folder);
            }
        });
        return !unfinished.isEmpty();
    }

    public void dropIncoming() {
        change(() -> delete(incoming()));
    }

    /** Puts the incoming state in use, as that after this block, and has the chain begin there. Both must be closed. */
    public void install(BlockHeader block) {
        change(() -> rename(incoming(), ready(block.slot())));
        chain.beginAt(block);
        putInUse(ready(block.slot()));
    }

    /**
     * Puts the incoming state in use as that of the genesis block.
     *
     * @param standIn whether it only lets the node start, and must give way to a true state before any block is executed
     */
    public void installAsFirst(boolean standIn) {
        if (standIn) {
            change(() -> {
                Files.createFile(incoming().resolve(STAND_IN));
                Opener.forceFolder(incoming());
            });
        }
        putInUse(incoming());
    }

    /** Tells whether there is no state yet, or only a stand-in. */
    public boolean lacksState() {
        return !Files.exists(state) || holdsStandIn();
    }

    public boolean holdsStandIn() {
        return Files.exists(state.resolve(STAND_IN));
    }

    private void putInUse(Path folder) {
        change(() -> {
            Path old = beside(".old");
            if (Files.exists(state)) {
                delete(old);
                rename(state, old);
            }
            rename(folder, state);
            delete(old);
        });
    }

    private Path ready(long slot) {
        return beside(READY + slot);
    }

    private Path beside(String suffix) {
        return state.resolveSibling(state.getFileName() + suffix);
    }

    private static void rename(Path from, Path to) throws IOException {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        Opener.forceFolder(to.getParent());
    }

    /** A store's folder holds only files. If the operator made it a link to another disk, only the link goes. */
    private static void delete(Path folder) throws IOException {
        if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
            for (Path file : list(folder)) {
                Files.delete(file);
            }
        }
        Files.deleteIfExists(folder);
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }

    private void change(Change change) {
        try {
            change.run();
        } catch (IOException e) {
            throw new StoreSpec(StoreSpec.Type.STATE, state, chain.network(), "").error(e);
        }
    }
}
