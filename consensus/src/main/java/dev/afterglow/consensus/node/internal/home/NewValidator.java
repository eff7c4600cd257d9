package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.store.SigningJournal;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/**
 * Makes the home of a validator that has no network yet.
 *
 * <p>Invariant: the identity and its journal come to exist together, by one rename of a draft that holds both. The home
 * may be a mount point, which cannot be renamed, so the parts then move up one by one, the journal first. Whoever next
 * reads the home finishes that if a crash cut it short.
 */
public final class NewValidator {
    static final String DRAFT_PREFIX = ".unfinished-";
    static final String ARRIVING = ".arriving";

    /** In the order in which they move. The last is what marks a folder as a home. */
    static final List<String> PARTS = List.of(Node.JOURNAL_FOLDER, Home.KEYS_FOLDER, MemberFile.NAME, ConfigFile.NAME);

    private NewValidator() {}

    /**
     * Makes a fresh identity that peers reach at {@code address}, and returns it with a stake of 1. Throws {@link
     * InputException} rather than overwrite anything.
     */
    public static Validator create(Path folder, NodeConfig config, String address) throws IOException {
        finish(folder);
        for (String part : PARTS) {
            if (Files.exists(folder.resolve(part), LinkOption.NOFOLLOW_LINKS)) {
                throw InputException.in(
                        folder,
                        "it already holds a node's '" + part
                                + "', and an identity or journal is never overwritten; choose another folder");
            }
        }
        Identity identity = Identity.random();
        Validator member = new Validator(identity.publicIdentity(), 1, address);
        Path draft = draftIn(folder);
        try {
            SigningJournal.create(draft.resolve(Node.JOURNAL_FOLDER), identity.publicIdentity());
            Home.writeIdentity(draft, identity);
            Home.writeNew(draft.resolve(MemberFile.NAME), MemberFile.text(member.identity(), address));
            Home.writeNew(draft.resolve(ConfigFile.NAME), ConfigFile.text(config));
            Folders.sync(draft);
            Files.move(draft, folder.resolve(ARRIVING), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Folders.delete(draft);
        }
        finish(folder);
        deleteDrafts(folder);
        return member;
    }

    /** Moves up what is left of a whole draft, if there is one. */
    static void finish(Path folder) throws IOException {
        Path arriving = folder.resolve(ARRIVING);
        if (!Files.isDirectory(arriving)) {
            return;
        }
        for (String part : PARTS) {
            Folders.sync(folder);
            if (Files.exists(arriving.resolve(part))) {
                Files.move(arriving.resolve(part), folder.resolve(part));
            }
        }
        Files.delete(arriving);
        Folders.sync(folder);
    }

    private static Path draftIn(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
                Folders.sync(folder.toAbsolutePath().resolve(".."));
            }
            return Files.createTempDirectory(folder, DRAFT_PREFIX);
        } catch (FileAlreadyExistsException e) {
            throw InputException.in(folder, "not a folder");
        } catch (IOException e) {
            throw InputException.unusable(folder, e);
        }
    }

    /** Earlier attempts that died hold identities that nobody has heard of. */
    private static void deleteDrafts(Path folder) throws IOException {
        try (DirectoryStream<Path> drafts = Files.newDirectoryStream(folder, DRAFT_PREFIX + "*")) {
            for (Path draft : drafts) {
                Folders.delete(draft);
            }
        }
    }
}
