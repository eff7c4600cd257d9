package dev.afterglow.consensus.node.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.app.StateLoader;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.tree.StateChunk;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Snapshot files, and how a state from one takes the place of a node's own. */
class SnapshotFileTest {
    @TempDir
    static Path shared;

    private static Ledger source;
    private static Path file;
    private static Saving.Saved saved;

    @TempDir
    Path folder;

    /** The checkpoint in slot 32 ends an epoch, and the state has moved on from it before it is saved. */
    @BeforeAll
    static void save() {
        new Ledger(shared.resolve("source")).runTo(34).close();
        source = new Ledger(shared.resolve("source"));
        file = shared.resolve("state.snapshot");
        saved = source.saveTo(file);
        source.runTo(50);
    }

    @AfterAll
    static void close() {
        source.close();
    }

    private Ledger startFrom(Path snapshot, Genesis genesis) {
        return new Ledger(folder.resolve("node"), genesis, new History(0, false, snapshot, null));
    }

    @Test
    void aNodeGoesOnFromAFileWithTheSameHashesAndCheckpoints() {
        new Ledger(folder.resolve("node")).runTo(5).close();
        try (Ledger node = startFrom(file, Ledger.GENESIS)) {
            assertThat(node.chain.firstSlot()).isEqualTo(33);
            assertThat(node.get("last")).isEqualTo("note 32");
            assertThat(node.executor.admit(Ledger.note(7)).refusal()).contains("replayed");
            assertThat(node.saveTo(folder.resolve("again")).sum()).isEqualTo(saved.sum());
            node.runTo(50);
            for (long slot = 32; slot <= 50; slot++) {
                assertThat(node.executor.stateHash(slot)).isNotNull().isEqualTo(source.executor.stateHash(slot));
            }
            assertThat(node.executor.lastCheckpoint()).isEqualTo(source.executor.lastCheckpoint());
            assertThat(node.executor.proveReceipt(Block.idOf(Ledger.note(33))).holds())
                    .isTrue();
        }
        try (Ledger again = startFrom(file, Ledger.GENESIS)) {
            assertThat(again.executor.appliedSlot())
                    .as("a file that the node is past is left alone")
                    .isEqualTo(50);
        }
    }

    @Test
    void aFileThatGenesisDoesNotProveChangesNothing() throws IOException {
        new Ledger(folder.resolve("node")).runTo(5).close();
        Checkpoint body = saved.manifest().checkpoint().signed().body();
        SignedCheckpoint forged = new SignedCheckpoint(
                body,
                List.of(new Endorsement(
                        0, Endorsement.signerOf(Identity.random()).apply(body))));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new SnapshotWriter(
                bytes,
                new Manifest(
                        "notes", body.network(), saved.manifest().block(), new LinkedCheckpoint(List.of(), forged)));
        Path unsigned = Files.write(folder.resolve("forged"), bytes.toByteArray());
        byte[] whole = Files.readAllBytes(file);
        Path cut = Files.write(folder.resolve("cut"), Arrays.copyOf(whole, whole.length - 1));

        assertThatThrownBy(() -> startFrom(unsigned, Ledger.GENESIS))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("did not sign");
        assertThatThrownBy(() -> startFrom(cut, Ledger.GENESIS)).hasMessage(cut + ": the file is cut short");
        assertThatThrownBy(() -> SnapshotFiles.prove(saved.manifest(), Ledger.genesis(Genesis.Tuning.DEFAULT)))
                .hasMessageContaining("but this genesis is");
        try (Ledger node = new Ledger(folder.resolve("node"))) {
            assertThat(node.get("last")).isEqualTo("note 5");
            assertThat(node.chain.firstSlot()).isZero();
        }
    }

    @Test
    void aChunkThatHidesAKeyIsRefusedThoughItsChecksumHolds() throws IOException {
        StateChunk whole = SnapshotFiles.read(file, SnapshotReader::nextChunk);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new SnapshotWriter(bytes, saved.manifest())
                .writeChunks(first -> new StateChunk(
                        first,
                        whole.last(),
                        whole.entries().subList(1, whole.entries().size()),
                        whole.edges()));

        assertThatThrownBy(() ->
                        new SnapshotReader(new ByteArrayInputStream(bytes.toByteArray())).readContents(entries -> {}))
                .hasMessageContaining("does not match the checkpoint's state root");
    }

    @Test
    void anExportInManyPassesHasTheHashOfTheSameStateProven() throws IOException {
        List<StateEntry> entries = new ArrayList<>();
        SnapshotFiles.read(file, reader -> reader.readContents(entries::addAll));
        Collections.shuffle(entries, new Random(1));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new SnapshotWriter(
                        bytes, new Manifest("notes", Hash.ZERO, saved.manifest().block(), null))
                .writeEntries(visitor -> entries.forEach(entry -> visitor.accept(entry.key(), entry.value())), 9_000);

        assertThat(new SnapshotReader(new ByteArrayInputStream(bytes.toByteArray())).readContents(batch -> {}))
                .isEqualTo(saved.sum());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4})
    void aCrashAfterAnyStepOfTheSwapLeavesTheOldStateOrTheNew(int steps) throws IOException {
        Path home = folder.resolve("node");
        try (Ledger node = new Ledger(home).runTo(5)) {
            try (StateLoader loader = node.stores.begin()) {
                loader.add(SnapshotFiles.<StateChunk>read(file, SnapshotReader::nextChunk));
                loader.finish(saved.manifest().checkpoint().signed().body());
            }
            node.stores.close();
            if (steps >= 1) Files.move(home.resolve("state.incoming"), home.resolve("state.ready-32"));
            if (steps >= 2) node.chain.beginAt(saved.manifest().block());
            if (steps >= 3) Files.move(home.resolve("state"), home.resolve("state.old"));
            if (steps >= 4) Files.move(home.resolve("state.ready-32"), home.resolve("state"));
        }
        try (Ledger node = new Ledger(home);
                Stream<Path> left = Files.list(home)) {
            assertThat(node.get("last")).isEqualTo(steps < 2 ? "note 5" : "note 32");
            assertThat(node.stores.isNew()).isEqualTo(steps < 2);
            assertThat(left.filter(Files::isDirectory)).containsExactly(home.resolve("state"));
            assertThat(node.runTo(36).executor.lastCheckpoint()).isEqualTo(source.executor.checkpointAtOrBefore(36));
        }
    }

    @Test
    void aNewNetworkBeginsWithTheStateThatItsGenesisNames() {
        Genesis next = Ledger.GENESIS.withFirstState(FirstStateFile.read(file).hash());
        History given = new History(0, false, null, file);
        assertThatThrownBy(() -> new Ledger(folder.resolve("wrong"), next.withFirstState(Hash.ZERO), given))
                .hasMessageContaining("but genesis names");

        for (int start = 0; start < 2; start++) {
            try (Ledger waiting = new Ledger(folder.resolve("node"), next, History.DEFAULT)) {
                waiting.commitNext();
                assertThat(waiting.executor.applyNext())
                        .as("without the file, nothing is executed")
                        .isNull();
                assertThat(waiting.stores.position().stateIsCutOff()).isTrue();
            }
        }
        try (Ledger node = new Ledger(folder.resolve("node"), next, given)) {
            assertThat(node.get("last")).isEqualTo("note 32");
            assertThat(node.executor.applyNext().outcomes().get(0).replay()).isTrue();
        }
    }

    @Test
    void aVersion1StateIsExportedWithItsSpentTransactions() {
        Genesis.Tuning now = Genesis.Tuning.DEFAULT;
        Genesis old = Ledger.genesis(new Genesis.Tuning(1, now.scheme(), now.winternitz(), 400, 250, 256, 64));
        Path export = folder.resolve("export");
        try (Ledger stopped = new Ledger(folder.resolve("old"), old, History.DEFAULT).runTo(3)) {
            assertThat(stopped.saveTo(export).sum())
                    .isEqualTo(FirstStateFile.read(export).sum());
            assertThatThrownBy(() -> stopped.saveTo(export)).hasMessageContaining("never overwritten");
        }
        assertThatThrownBy(() -> startFrom(export, Ledger.GENESIS)).hasMessageContaining("nothing proves");

        Genesis next = Ledger.GENESIS.withFirstState(FirstStateFile.read(export).hash());
        try (Ledger node = new Ledger(folder.resolve("next"), next, new History(0, false, null, export))) {
            assertThat(node.get("key 7")).isEqualTo("value 7");
            assertThat(node.runTo(3).get("last")).isEqualTo("note 3");
            assertThat(node.executor.admit(Ledger.note(2)).refusal()).contains("replayed");
            assertThat(node.runTo(4).get("last")).isEqualTo("note 4");
        }
    }

    @Test
    void pruningSparesWhatIsKeptUnexecutedOrStillNeeded() {
        try (Ledger node = new Ledger(folder).runTo(42)) {
            IntStream.range(0, 20).forEach(unexecuted -> node.commitNext());
            long[] neededFrom = {15};
            Pruner pruner = new Pruner(node.chain, node.executor, 10, () -> neededFrom[0]);

            pruner.step();
            assertThat(node.chain.firstSlot()).isEqualTo(13);
            neededFrom[0] = Long.MAX_VALUE;
            pruner.step();

            assertThat(List.of(node.chain.firstSlot(), node.executor.firstSlot()))
                    .containsOnly(33L);
            assertThat(node.chain.committed(32)).isNull();
            assertThat(node.executor.receipt(Block.idOf(Ledger.note(32)))).isNull();
            assertThat(node.executor.stateHash(31)).isNull();
            assertThat(node.chain.checkpoints().from(0, SignedCheckpoint::read).slot())
                    .isEqualTo(32);
            assertThat(node.executor.admit(Ledger.note(2)).refusal()).contains("replayed");
            assertThat(node.executor.proveReceipt(Block.idOf(Ledger.note(33))).holds())
                    .isTrue();
            assertThat(node.executor.applyNext().block().slot()).isEqualTo(43);
        }
    }
}
