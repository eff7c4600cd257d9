package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.Journals;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.ledger.internal.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a home a new journal, whose floor lies beyond every key that the lost one could have recorded. While open, it
 * holds the home's stores, so that no node runs on them.
 */
public final class JournalReplacement implements AutoCloseable {
    /** How far the lost node's horizon may have been ahead of a block that was finalized after it stopped. */
    private static final int HORIZON_MARGIN = 64;

    private final Home home;
    private final Path journalFolder;
    private @Nullable ChainStore chain;
    private @Nullable SigningJournal journal;

    private JournalReplacement(Home home) {
        this.home = home;
        this.journalFolder = home.folder().resolve(Node.JOURNAL_FOLDER);
    }

    /** Throws {@link StoreException} if a node runs on the home, or if its stores fail for a reason that a new journal does not mend. */
    public static JournalReplacement begin(Home home) {
        JournalReplacement replacement = new JournalReplacement(home);
        Hash network = home.genesis().networkId();
        try {
            replacement.journal = unlessLost(() -> Journals.open(
                    replacement.journalFolder, home.genesis(), home.identity().publicIdentity()));
            replacement.chain = unlessLost(() -> ChainStore.open(home.folder().resolve(Node.LEDGER_FOLDER), network));
            return replacement;
        } catch (RuntimeException e) {
            replacement.close();
            throw e;
        }
    }

    /**
     * Returns the first slot whose keys are surely unused, given a block that the network finalized after the node had
     * stopped. A node takes messages up to the look-ahead past its horizon; one of them can make it skip the rest of that
     * window, or begin the next as its leader.
     */
    public static long floorAfter(long finalizedSlot) {
        return Window.lastSlot(finalizedSlot + HORIZON_MARGIN + Parameters.LOOK_AHEAD) + Window.SLOTS + 1;
    }

    /** Returns the highest slot that what is left of the home shows the node to have reached. */
    public long highestSlotSeen() {
        long tip = chain == null ? 0 : chain.tip().slot();
        return journal == null
                ? tip
                : journal.entries().stream()
                        .mapToLong(SigningJournal.Entry::slot)
                        .reduce(tip, Math::max);
    }

    /** What was done. {@code keptAs} is null if there was no journal to keep. */
    public record Outcome(long floor, @Nullable Path keptAs) {}

    /**
     * Moves the old journal aside and puts the new one in. A crash leaves the old one, the new one, or none.
     *
     * <p>The slot that is given up holds in every later epoch too, since the node may have entered one. Earlier epochs are
     * given up whole, since their runs may have gone on past any slot of the chain.
     */
    public Outcome replace(long epoch, long finalizedSlot) throws IOException {
        Floor lowest = new Floor(epoch, 0);
        long floor = floorAfter(finalizedSlot);
        if (journal != null) {
            lowest = journal.floor().isAbove(lowest) ? journal.floor() : lowest;
            floor = Math.max(floor, journal.floorIn(lowest.epoch()));
        }
        Path draft = home.folder().resolve(Node.JOURNAL_FOLDER + ".unfinished");
        Folders.delete(draft);
        Journals.create(draft, home.genesis(), home.identity().publicIdentity(), lowest, floor);
        closeJournal();
        Path keptAs =
                Files.exists(journalFolder, LinkOption.NOFOLLOW_LINKS) ? Files.move(journalFolder, unusedName()) : null;
        Files.move(draft, journalFolder);
        Folders.sync(home.folder());
        return new Outcome(floor, keptAs);
    }

    @Override
    public void close() {
        try {
            closeJournal();
        } finally {
            if (chain != null) {
                chain.close();
            }
        }
    }

    private void closeJournal() {
        if (journal != null) {
            journal.close();
            journal = null;
        }
    }

    private Path unusedName() {
        return IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> home.folder().resolve(Node.JOURNAL_FOLDER + ".retired-" + number))
                .filter(path -> !Files.exists(path, LinkOption.NOFOLLOW_LINKS))
                .findFirst()
                .orElseThrow();
    }

    private static <T> @Nullable T unlessLost(Supplier<T> opener) {
        try {
            return opener.get();
        } catch (StoreException e) {
            if (Journals.isLost(e)) {
                return null;
            }
            throw e;
        }
    }
}
