package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.store.SigningJournal;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The identity that a node runs under, with its journal.
 *
 * <p>Invariant: without its journal, a node does not use its identity at all. It follows under a new one that is in no
 * set, so there is no key that it could sign twice with.
 *
 * @param refusal why there is no journal, if there is none
 */
public record Custody(
        Identity identity,
        @Nullable SigningJournal journal,
        @Nullable String refusal) {
    /** Opens the journal, whose lock keeps a second process out. Throws {@link RefusalException} unless it may follow. */
    public static Custody take(Path home, Genesis genesis, Identity identity, boolean mayFollow) {
        try {
            Path folder = home.resolve(Storage.JOURNAL_FOLDER);
            return new Custody(identity, Journals.openToSign(folder, genesis, identity.publicIdentity()), null);
        } catch (RefusalException e) {
            if (!mayFollow) {
                throw e;
            }
            return new Custody(Identity.random(), null, e.getMessage());
        }
    }
}
