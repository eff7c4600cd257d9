package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.ledger.internal.store.StoreException;
import java.nio.file.Path;

/** Picks a journal's format. A version 1 network gets format 1, so that the first release can still run its homes. */
public final class Journals {
    private Journals() {}

    /** Creates a journal that signs nothing below the floor, nor below the slot in any epoch. Never overwrites one. */
    public static void create(Path folder, Genesis genesis, PublicIdentity owner, Floor floor, long givenUpBelow) {
        if (genesis.version() == 1) {
            SigningJournal.create(
                    folder,
                    genesis.networkId(),
                    genesis.roster().numberOf(owner),
                    Math.max(floor.slot(), givenUpBelow));
        } else {
            SigningJournal.create(folder, genesis.networkId(), owner, floor, givenUpBelow);
        }
    }

    /** Opens an identity's journal. Throws {@link StoreException}. */
    public static SigningJournal open(Path folder, Genesis genesis, PublicIdentity owner) {
        if (genesis.version() == 1) {
            try {
                return SigningJournal.open(
                        folder, genesis.networkId(), genesis.roster().numberOf(owner));
            } catch (StoreException e) {
                // One that was made before its network has format 2, whatever the network's version.
                if (e.kind() != StoreException.Kind.UNKNOWN_VERSION) {
                    throw e;
                }
            }
        }
        return SigningJournal.open(folder, genesis.networkId(), owner);
    }

    /** Opens the journal to sign from. Throws {@link RefusalException} if it is missing, damaged or rolled back. */
    public static SigningJournal openToSign(Path folder, Genesis genesis, PublicIdentity owner) {
        SigningJournal journal;
        try {
            journal = open(folder, genesis, owner);
        } catch (StoreException e) {
            throw isLost(e) ? new RefusalException(String.valueOf(e.getMessage())) : e;
        }
        String refusal = journal.refusal();
        if (refusal != null) {
            journal.close();
            throw new RefusalException(refusal);
        }
        return journal;
    }

    /** Tells whether a store failed in a way that only a new one mends. */
    public static boolean isLost(StoreException failure) {
        return failure.kind() == StoreException.Kind.MISSING || failure.kind() == StoreException.Kind.DAMAGED;
    }
}
