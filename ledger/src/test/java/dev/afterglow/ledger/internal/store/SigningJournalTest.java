package dev.afterglow.ledger.internal.store;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static dev.afterglow.ledger.internal.store.Stores.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.StoreException.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SigningJournalTest {
    private static final byte[] A = {1};
    private static final byte[] B = {2};

    private static final PublicIdentity OWNER = Identity.random().publicIdentity();

    @TempDir
    Path folder;

    private SigningJournal create() {
        SigningJournal.create(folder, NETWORK, 3);
        return open();
    }

    private SigningJournal open() {
        return SigningJournal.open(folder, NETWORK, 3);
    }

    @Test
    void aKeyHoldsOneMessageAcrossRestarts() {
        try (SigningJournal journal = create()) {
            assertThat(journal.append(7, 1, 0, A)).isTrue();
            assertThat(journal.append(7, 1, 0, A)).isFalse();
            assertThatIllegalStateException().isThrownBy(() -> journal.append(7, 1, 0, B));
            journal.append(7, 1, 1, B);
            journal.append(5, 2, 0, B);
            journal.sync();
        }
        try (SigningJournal journal = open()) {
            assertThatIllegalStateException().isThrownBy(() -> journal.append(7, 1, 0, B));
            assertThat(journal.append(7, 1, 0, A)).isFalse();
            assertThat(journal.entries())
                    .map(e -> e.slot() + "/" + e.keyType() + "/" + e.keyIndex() + "=" + e.message()[0])
                    .containsExactly("5/2/0=2", "7/1/0=1", "7/1/1=2");
        }
    }

    @Test
    void theFloorOnlyRisesAndForgetsWhatIsBelow() {
        SigningJournal.create(folder, NETWORK, 3, 10);
        try (SigningJournal journal = open()) {
            assertThatIllegalStateException().isThrownBy(() -> journal.append(9, 0, 0, A));
            journal.append(10, 0, 0, A);
            journal.append(11, 0, 0, A);
            journal.raiseFloor(new Floor(0, 11));
            journal.raiseFloor(new Floor(0, 4));
            assertThat(journal.entries()).hasSize(1);
            assertThatIllegalStateException().isThrownBy(() -> journal.append(10, 0, 0, B));
        }
        try (SigningJournal journal = open()) {
            assertThat(journal.floorIn(0)).isEqualTo(11);
            assertThat(journal.entries()).map(SigningJournal.Entry::slot).containsExactly(11L);
        }
    }

    @Test
    void oneSlotHasOtherKeysInAnotherEpochAndOneFloorCoversAll() {
        SigningJournal.create(folder, OWNER);
        try (SigningJournal journal = SigningJournal.open(folder, NETWORK, OWNER)) {
            journal.append(1, 40, 0, 0, A);
            journal.append(2, 36, 0, 0, A);
            journal.append(2, 40, 0, 0, B);
            journal.raiseFloor(new Floor(2, 37));
            journal.raiseFloor(new Floor(1, 500));
            journal.sync();
        }
        try (SigningJournal journal = SigningJournal.open(folder, NETWORK, OWNER)) {
            assertThat(journal.entries()).map(e -> e.epoch() + "/" + e.slot()).containsExactly("2/40");
            assertThatIllegalStateException().isThrownBy(() -> journal.append(1, 900, 0, 0, B));
            assertThatIllegalStateException().isThrownBy(() -> journal.append(2, 36, 0, 0, B));
            assertThatIllegalStateException().isThrownBy(() -> journal.append(2, 40, 0, 0, A));
            assertThat(journal.append(3, 36, 0, 0, B)).isTrue();
        }
    }

    @Test
    void whatRecoveryGaveUpStaysGivenUpInLaterEpochs() {
        SigningJournal.create(folder, NETWORK, OWNER, new Floor(2, 0), 180);
        try (SigningJournal journal = SigningJournal.open(folder, NETWORK, OWNER)) {
            journal.raiseFloor(new Floor(5, 84));
        }
        try (SigningJournal journal = SigningJournal.open(folder, NETWORK, OWNER)) {
            assertThatIllegalStateException().isThrownBy(() -> journal.append(5, 179, 0, 0, A));
            assertThatIllegalStateException().isThrownBy(() -> journal.append(11, 179, 0, 0, A));
            assertThat(journal.append(11, 180, 0, 0, A)).isTrue();
        }
    }

    @Test
    void aNewIdentitysJournalBindsItselfWithItsFirstWrite() {
        SigningJournal.create(folder, OWNER);
        Hash other = Hash.of(A);
        SigningJournal.open(folder, other, OWNER).close();
        try (SigningJournal journal = SigningJournal.open(folder, NETWORK, OWNER)) {
            journal.append(0, 1, 0, 0, A);
            journal.sync();
        }
        assertFails(Kind.WRONG_NETWORK, () -> SigningJournal.open(folder, other, OWNER));
        assertFails(
                Kind.WRONG_OWNER,
                () -> SigningJournal.open(folder, NETWORK, Identity.random().publicIdentity()));
        assertFails(Kind.UNKNOWN_VERSION, this::open);
        SigningJournal.open(folder, NETWORK, OWNER).close();
    }

    @Test
    void aRefusalLastsAndKeepsItsFirstReason() {
        try (SigningJournal journal = create()) {
            assertThat(journal.refusal()).isNull();
            journal.refuse("rolled back");
            journal.refuse("later");
        }
        try (SigningJournal journal = open()) {
            assertThat(journal.refusal()).isEqualTo("rolled back");
            assertThatIllegalStateException()
                    .isThrownBy(() -> journal.append(1, 0, 0, A))
                    .withMessageContaining("rolled back");
        }
    }

    @Test
    void openingNeverCreatesAndCreatingNeverOverwrites() {
        assertFails(Kind.MISSING, () -> SigningJournal.open(folder.resolve("absent"), NETWORK, 3));
        assertFails(Kind.MISSING, this::open);
        assertThat(folder).isEmptyDirectory();
        create().close();
        assertFails(Kind.ALREADY_EXISTS, () -> SigningJournal.create(folder, NETWORK, 3));
    }

    @Test
    void itOpensOnlyForItsNetworkAndValidatorAndOnlyOnce() {
        try (SigningJournal journal = create()) {
            assertFails(Kind.IN_USE, this::open);
            assertThat(journal.append(1, 0, 0, A)).isTrue();
        }
        assertFails(Kind.WRONG_NETWORK, () -> SigningJournal.open(folder, Hash.ZERO, 3));
        assertFails(Kind.WRONG_OWNER, () -> SigningJournal.open(folder, NETWORK, 4))
                .hasMessageContaining("belongs to validator 3, not to validator 4");
        assertFails(Kind.WRONG_OWNER, () -> ChainStore.open(folder, NETWORK));
        open().close();
    }

    @Test
    void anInterruptDoesNotBreakIt() {
        try (SigningJournal journal = create()) {
            Thread.currentThread().interrupt();
            journal.append(1, 0, 0, A);
            journal.sync();
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
        try (SigningJournal journal = open()) {
            assertThat(journal.entries().get(0).message()).isEqualTo(A);
        }
    }

    @Test
    void itStaysSmallOverManySlots() throws IOException {
        try (SigningJournal journal = create()) {
            for (long slot = 1; slot <= 20_000; slot++) {
                journal.append(slot, 0, 0, new byte[1000]);
                journal.raiseFloor(new Floor(0, slot - 1));
            }
        }
        try (SigningJournal journal = open();
                Stream<Path> files = Files.list(folder)) {
            assertThat(journal.entries()).hasSize(2);
            assertThat(files.mapToLong(file -> file.toFile().length()).sum()).isLessThan(4 << 20);
        }
    }
}
