package dev.afterglow.consensus.node.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Stored;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.store.SigningJournal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StorageTest {
    private static final Genesis NETWORK = Genesis.of(
            ValidatorSet.equal(1), List.of(Identity.random()), 1, Genesis.Tuning.DEFAULT, "accounts", Map.of());
    private static final BlockId GENESIS = Block.genesis(NETWORK.networkId()).id();

    @TempDir
    Path home;

    private CompletableFuture<Void> synced = new CompletableFuture<>();

    @BeforeEach
    void createJournal() {
        Node.createJournal(home, NETWORK, 0);
    }

    @Test
    void aSmallBlockOutlastsACrashThatOnlyTheJournalSurvives() throws IOException {
        Block block = block(1, 1);
        try (Storage storage = open()) {
            voteFor(block, storage);
        }
        Files.move(home.resolve(Node.LEDGER_FOLDER), home.resolve("lost"));

        try (Storage storage = open()) {
            Stored stored = storage.stored();
            assertThat(stored.journal().entriesIn(0)).containsExactly(vote(block));
            assertThat(storage.chain().contains(block.id())).isTrue();
        }
    }

    @Test
    void theJournalForgetsNothingUntilTheChainStoreIsSynced() {
        try (Storage storage = open()) {
            voteFor(block(1, 1), storage);
            storage.raiseFloor(new Floor(0, 2));
            voteFor(block(2, 1), storage);
        }
        assertJournal(0, 2);

        try (Storage storage = open()) {
            voteFor(block(3, 1), storage);
            storage.raiseFloor(new Floor(0, 3));
            voteFor(block(4, 100), storage);
        }
        assertJournal(3, 0);
    }

    private void assertJournal(long floor, int carried) {
        try (SigningJournal journal = openJournal()) {
            assertThat(journal.floorIn(0)).isEqualTo(floor);
            assertThat(journal.carried()).hasSize(carried);
        }
    }

    private SigningJournal openJournal() {
        return Journals.open(
                home.resolve(Node.JOURNAL_FOLDER), NETWORK, NETWORK.identities().get(0));
    }

    private Storage open() {
        return Storage.open(
                home,
                NETWORK,
                openJournal(),
                0,
                new NodeObserver() {},
                failure -> synced.completeExceptionally(failure));
    }

    private void voteFor(Block block, Storage storage) {
        synced = new CompletableFuture<>();
        storage.store(block);
        storage.journal(0, vote(block));
        storage.sync(() -> synced.complete(null));
        synced.join();
    }

    private static Block block(long slot, int kib) {
        return new Block(slot, GENESIS, Collections.nCopies(kib, new byte[1024]));
    }

    private static Statement vote(Block block) {
        return new Statement(Kind.NOTAR, block.slot(), 0, block.id().hash());
    }
}
