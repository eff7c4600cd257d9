package dev.afterglow.ledger.internal.app;

import static dev.afterglow.ledger.internal.app.ChainOnDisk.SPEC;
import static dev.afterglow.ledger.internal.app.ChainOnDisk.bytes;
import static dev.afterglow.ledger.internal.app.ChainOnDisk.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.events.EventPosition;
import dev.afterglow.ledger.internal.events.EventQuery;
import dev.afterglow.ledger.internal.events.LoggedEvent;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.tables.MemoryTables;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tables.Tables;
import dev.afterglow.ledger.internal.tree.NaiveTree;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointTest {
    @TempDir
    Path folder;

    /** Runs random blocks in memory, with skips, failures, replays and changes of set. */
    private static List<AppliedBlock> history(ChainOnDisk chain, long seed, int blocks) {
        Random random = new Random(seed);
        Supplier<String> transaction = () -> switch (random.nextInt(8)) {
            case 0 -> "validators " + random.nextInt(3) + " 7;" + random.nextInt();
            case 1, 2 -> "delete k" + random.nextInt(60) + ";" + random.nextInt();
            case 3 -> "set k" + random.nextInt(5) + " paid; emit fee | set k9 lost; fail";
            default -> "set k" + random.nextInt(60) + " " + random.nextInt() + "; emit set by u" + random.nextInt(3);
        };
        List<AppliedBlock> history = new ArrayList<>();
        for (int i = 0; i < blocks; i++) {
            long slot = chain.executor.appliedSlot() + (random.nextInt(9) == 0 ? 6 : 1);
            history.add(chain.run(
                    slot, Stream.generate(transaction).limit(random.nextInt(12)).toArray(String[]::new)));
        }
        return history;
    }

    private static List<StateEntry> pinned(ChainOnDisk chain) {
        try (CheckpointView view = chain.executor.pinCheckpoint()) {
            if (view == null) {
                return List.of();
            }
            List<StateEntry> entries = ChainOnDisk.entries(view);
            assertThat(NaiveTree.root(entries)).isEqualTo(view.checkpoint().stateRoot());
            return entries;
        }
    }

    private static List<String> rows(Tables tables, byte[] from, byte[] to) {
        List<String> found = new ArrayList<>();
        try (Rows rows = Rows.of(tables)) {
            rows.forEach(from, to, (key, value) -> found.add(HexFormat.of().formatHex(key)));
        }
        return found;
    }

    @Test
    void aStoreThatStopsAfterAnyBlockGoesOnAsIfItHadNot() {
        ChainOnDisk steady = new ChainOnDisk(SPEC, new Commands());
        Tables tables = new MemoryTables();
        FirstState.of(SPEC, new Commands(), Map.of()).writeTo(tables);
        for (int i = 0; i < 60; i++) {
            AppliedBlock expected = history(steady, i, 1).get(0);
            BlockExecutor restarted = BlockExecutor.on(tables, SPEC, new Commands());
            try (CheckpointView view = restarted.pinCheckpoint()) {
                assertThat(view == null ? null : NaiveTree.root(ChainOnDisk.entries(view)))
                        .isEqualTo(view == null ? null : view.checkpoint().stateRoot());
            }
            assertThat(restarted.apply(expected.block())).isEqualTo(expected);
        }
        assertThat(steady.executor.sets().epoch()).isGreaterThan(2);
    }

    @Test
    void aViewShowsItsCheckpointWhileExecutionGoesOnAndAfterARestart() {
        byte[] key = StateKeys.ofApplication(bytes("k"));
        byte[] later = StateKeys.ofApplication(bytes("later"));
        try (ChainOnDisk chain = new ChainOnDisk(folder, SPEC, new Commands())) {
            Checkpoint first = chain.run(4, "set k old").checkpoint();
            assertThat(first.previous()).isEqualTo(Hash.ZERO);
            try (CheckpointView view = chain.executor.pinCheckpoint(4)) {
                assertThat(chain.run(8, "set k new").checkpoint().previous()).isEqualTo(first.hash());
                LongStream.rangeClosed(3, 9).forEach(number -> chain.run(4 * number));
                assertThat(chain.executor.pinCheckpoint(4)).isNull();
                assertThat(view.prove(key).proves(first.stateRoot(), key, bytes("old")))
                        .isTrue();
                assertThat(view.value(key)).isEqualTo(bytes("old"));
                assertThat(view.value(Table.HEAD.key())).isNull();
            }
            chain.run(37, "delete k", "set later 1");
            chain.run(38, "set k newest");
        }
        try (ChainOnDisk chain = new ChainOnDisk(folder, SPEC, new Commands());
                CheckpointView view = chain.executor.pinCheckpoint()) {
            assertThat(view.checkpoint().slot()).isEqualTo(36);
            assertThat(view.value(key)).isEqualTo(bytes("new"));
            assertThat(view.prove(later).proves(view.checkpoint().stateRoot(), later, view.value(later)))
                    .isTrue();
            chain.run(40);
            assertThat(pinned(chain)).contains(new StateEntry(key, bytes("newest")), new StateEntry(later, bytes("1")));
        }
    }

    @Test
    void eachReceiptIsProvenOnceACheckpointCoversIt() {
        ChainOnDisk chain = new ChainOnDisk(SPEC, new Commands());
        List<AppliedBlock> history = history(chain, 1, 12);
        chain.run(chain.executor.appliedSlot() / 4 * 4 + 4);
        chain.next("too new");
        assertThat(chain.executor.proveReceipt(id("too new"))).isNull();
        assertThat(chain.executor.proveReceipt(id("unknown"))).isNull();
        assertThat(history.stream()
                        .flatMap(applied -> applied.outcomes().stream())
                        .filter(outcome -> !outcome.replay()))
                .isNotEmpty()
                .allSatisfy(outcome -> {
                    ReceiptProof proof = chain.executor.proveReceipt(outcome.id());
                    Receipt receipt = outcome.receipt();
                    assertThat(proof.receipt()).isEqualTo(receipt);
                    assertThat(proof.holds()).isTrue();
                    Receipt flipped = new Receipt(
                            receipt.slot(),
                            receipt.index(),
                            !receipt.succeeded(),
                            "",
                            true,
                            receipt.result(),
                            receipt.events());
                    assertThat(new ReceiptProof(proof.checkpoint(), proof.id(), flipped, proof.path()).holds())
                            .isFalse();
                });
    }

    @Test
    void aStateLoadedFromChunksGoesOnWithTheSameHashes() {
        ChainOnDisk source = new ChainOnDisk(SPEC, new Commands());
        history(source, 2, 30);
        Path loaded = folder.resolve("loaded");
        Checkpoint checkpoint = source.run(source.executor.appliedSlot() / 4 * 4 + 4, "validators 8")
                .checkpoint();
        try (CheckpointView view = source.executor.pinCheckpoint();
                StateLoader loader = StateLoader.create(loaded, SPEC, new Commands())) {
            List<StateChunk> chunks = ChainOnDisk.chunks(view, 500);
            assertThat(chunks).hasSizeGreaterThan(5).allMatch(chunk -> chunk.proves(checkpoint.stateRoot()));
            Collections.shuffle(chunks, new Random(2));
            chunks.subList(1, chunks.size()).forEach(loader::add);
            assertThatThrownBy(() -> loader.finish(checkpoint)).hasMessageContaining("is not that of the checkpoint");
            chunks.subList(0, 2).forEach(loader::add);
            loader.finish(checkpoint);
        }
        try (ChainOnDisk node = new ChainOnDisk(folder, SPEC, new Commands())) {
            node.executor.replaceState(checkpoint.slot(), () -> {
                assertThat(folder.resolve("state")
                                .toFile()
                                .renameTo(folder.resolve("old").toFile()))
                        .isTrue();
                assertThat(loaded.toFile().renameTo(folder.resolve("state").toFile()))
                        .isTrue();
            });
            assertThat(node.executor.firstSlot()).isEqualTo(checkpoint.slot() + 1);
            assertThat(node.executor.stateHash(checkpoint.slot()))
                    .isEqualTo(source.executor.stateHash(checkpoint.slot()));
            assertThat(node.executor.rosterOf(2)).isEqualTo(source.executor.rosterOf(2));
            assertThat(node.executor.admit(bytes("validators 8")).refusal()).contains("replayed");
            for (AppliedBlock expected : history(source, 3, 20)) {
                assertThat(node.executor.apply(expected.block()).stateHash()).isEqualTo(expected.stateHash());
            }
            assertThat(pinned(node)).isEqualTo(pinned(source));
        }
    }

    @Test
    void aNewNetworkInheritsKeysAndSpentIdsButNoValidators() {
        ChainOnDisk source = new ChainOnDisk(SPEC, new Commands());
        source.run(4, "set k old", "validators 5");
        Application heir = new Commands() {
            @Override
            public void inherit(State state, Map<String, String> settings) {
                state.put("k2", state.get("k") + settings.get("suffix"));
            }
        };
        try (StateLoader loader = StateLoader.create(folder.resolve("state"), SPEC, heir)) {
            loader.inherit(pinned(source));
            loader.finishAsGenesis(Map.of("suffix", "er"));
        }
        try (ChainOnDisk chain = new ChainOnDisk(folder, SPEC, heir)) {
            assertThat(chain.query("k")).isEqualTo("[k=old, k2=older]");
            assertThat(chain.query("sets")).isEqualTo("0 [0, 1][0, 1][0, 1]");
            assertThat(chain.run(4, "set k old").outcomes().get(0).replay()).isTrue();
            assertThat(pinned(chain)).isNotEmpty();
        }
    }

    @Test
    void aSetTooLargeForOneEntryIsStoredInParts() {
        Tables tables = new MemoryTables();
        FirstState.of(SPEC, new Commands(), Map.of()).writeTo(tables);
        BlockExecutor executor = BlockExecutor.on(tables, SPEC, new Commands());
        String many = IntStream.range(0, 600).mapToObj(i -> " " + i).collect(Collectors.joining("", "validators", ""));
        for (String change : List.of(many, "validators 3")) {
            Sets sets = executor.apply(new Block(
                            executor.appliedSlot() + 1,
                            executor.appliedBlock(),
                            List.of(bytes(change)),
                            new Stamp(0, 0)))
                    .sets();
            assertThat(sets.pending().size()).isEqualTo(change.equals(many) ? 600 : 1);
            assertThat(BlockExecutor.on(tables, SPEC, new Commands()).sets()).isEqualTo(sets);
        }
    }

    @Test
    void pruningLeavesNothingOfOldBlocksAndChangesNoResult() {
        ChainOnDisk whole = new ChainOnDisk(SPEC, new Commands());
        Tables tables = new MemoryTables();
        FirstState.of(SPEC, new Commands(), Map.of()).writeTo(tables);
        BlockExecutor pruned = BlockExecutor.on(tables, SPEC, new Commands());
        for (AppliedBlock expected : history(whole, 4, 40)) {
            assertThat(pruned.apply(expected.block()).stateHash()).isEqualTo(expected.stateHash());
            pruned.pruneBelow(pruned.appliedSlot() - 9);
        }
        long first = pruned.firstSlot();
        assertThat(first).isBetween(pruned.appliedSlot() - 20, pruned.appliedSlot() - 9);
        EventPosition end = EventPosition.endOf(pruned.appliedSlot());
        List<LoggedEvent> kept = pruned.events(EventQuery.ALL, EventPosition.startOf(0), end, 1000)
                .events();
        assertThat(kept)
                .isEqualTo(whole.executor
                        .events(EventQuery.ALL, EventPosition.startOf(first), end, 1000)
                        .events());
        assertThat(pruned.proveReceipt(kept.get(0).transaction()).holds()).isTrue();

        pruned.apply(whole.run(pruned.appliedSlot() + 4).block());
        pruned.pruneBelow(Long.MAX_VALUE);
        for (Table table : List.of(Table.UNDO, Table.EVENTS, Table.RECEIPT_LEAVES, Table.OUTCOMES, Table.RECEIPTS)) {
            assertThat(rows(tables, table.key(), table.end())).as(table.name()).isEmpty();
        }
        for (Table table : List.of(Table.FACTS, Table.CHECKPOINTS, Table.HASHES)) {
            assertThat(rows(tables, table.key(), table.end())).as(table.name()).hasSize(1);
        }
        assertThat(BlockExecutor.on(tables, SPEC, new Commands()).lastCheckpoint())
                .isEqualTo(whole.executor.lastCheckpoint());
    }

    @Test
    void aStoreOfRelease010GainsItsHeightsAndKeepsItsReceipts() {
        ChainSpec version1 = SPEC.withRules(ChainRules.VERSION_1);
        try (ChainOnDisk chain = new ChainOnDisk(folder, version1, new Commands())) {
            chain.run(2, "set k v");
            chain.run(5, "fail");
        }
        try (Tables tables = StateStore.openTables(folder.resolve("state"), version1, new Commands(), new Batch())) {
            Batch batch = new Batch();
            rows(tables, Table.HEAD.key(), new byte[] {'z'}).stream()
                    .map(HexFormat.of()::parseHex)
                    .filter(key -> "ahrs".indexOf(key[0]) < 0)
                    .forEach(batch::delete);
            tables.write(batch);
        }
        try (ChainOnDisk chain = new ChainOnDisk(folder, version1, new Commands())) {
            assertThat(chain.query("place")).isEqualTo("5 2 2000");
            assertThat(chain.executor.facts(2)).isEqualTo(new BlockFacts(1, 800, 0));
            assertThat(chain.executor.receipt(id("fail"))).isEqualTo(new Receipt(5, 0, false, "failed"));
            assertThat(chain.next("set k v").reason()).contains("already succeeded in slot 2");
        }
    }
}
