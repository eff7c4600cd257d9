package dev.afterglow.ledger.internal.app;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static dev.afterglow.ledger.internal.store.Stores.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.ledger.internal.tree.NaiveTree;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A child JVM journals, commits and applies blocks as fast as it can, and is killed with SIGKILL again and again. */
class KillTest {
    private static final int KILLS = Integer.getInteger("afterglow.kills", 4);
    private static final int TRANSACTIONS = 50;
    /** Every third block is a checkpoint, so that kills land on both sides of one. */
    private static final ChainSpec SPEC = ChainSpec.standIn(NETWORK).withRules(new ChainRules(0, 0, 6, 0));

    /** Large, so that kills also land while RocksDB switches and reuses its log files. */
    private static final int MESSAGE_BYTES = 60_000;

    @TempDir
    Path folder;

    /** Prints each slot once it is journaled, committed and applied. */
    static final class Child {
        private Child() {}

        public static void main(String[] args) {
            Path home = Path.of(args[0]);
            try (SigningJournal journal = SigningJournal.open(home.resolve("journal"), NETWORK, 0);
                    TestNode node = new TestNode(home.resolve("ledger"), new Scripted(), Map.of(), SPEC)) {
                while (!System.out.checkError()) {
                    long slot = node.chain.tip().slot() + 2;
                    journal.append(slot, 0, 0, new byte[MESSAGE_BYTES]);
                    journal.sync();
                    journal.raiseFloor(new Floor(0, Math.max(0, slot - 20)));
                    node.commit(IntStream.range(0, TRANSACTIONS)
                            .mapToObj(i -> ("set k" + i + " " + slot + "x".repeat(1000)).getBytes(UTF_8))
                            .toList());
                    node.chain.sync();
                    node.executor.applyNext();
                    System.out.println(slot);
                }
            }
        }
    }

    @Test
    @Timeout(600)
    void nothingSyncedIsLostAndEachBlockIsAppliedOnce() throws Exception {
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        SigningJournal.create(folder.resolve("journal"), NETWORK, 0);
        Random random = new Random(7);
        for (int kill = 0; kill < KILLS; kill++) {
            long reported = runAndKill(temporary, 10 + random.nextInt(80), random.nextInt(4));
            try (SigningJournal journal = SigningJournal.open(folder.resolve("journal"), NETWORK, 0);
                    TestNode node = new TestNode(folder.resolve("ledger"), new Scripted(), Map.of(), SPEC)) {
                try (CheckpointView view = node.executor.pinCheckpoint()) {
                    assertThat(NaiveTree.root(ChainOnDisk.entries(view)))
                            .isEqualTo(view.checkpoint().stateRoot());
                }
                assertThat(journal.entries().get(journal.entries().size() - 1).slot())
                        .isGreaterThanOrEqualTo(reported);
                assertThat(node.executor.appliedSlot()).isGreaterThanOrEqualTo(reported);
                node.executor.applyNext();
                long blocks = node.chain.tip().slot() / 2;
                assertThat(node.query("blocks")).isEqualTo(Long.toString(blocks));
                assertThat(node.query("count")).isEqualTo(Long.toString(blocks * TRANSACTIONS));
            }
        }
        assertThat(temporary).isEmptyDirectory();
        assertSameAsWithoutKills();
    }

    private long runAndKill(Path temporary, int blocks, int millis) throws Exception {
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-XX:-UsePerfData",
                        "-Djava.io.tmpdir=" + temporary,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Child.class.getName(),
                        folder.toString())
                .redirectError(folder.resolve("errors").toFile())
                .start();
        try (BufferedReader out = child.inputReader(UTF_8)) {
            String line = out.readLine();
            assertThat(line).as(Files.readString(folder.resolve("errors"))).isNotNull();
            assertFails(StoreException.Kind.IN_USE, () -> SigningJournal.open(folder.resolve("journal"), NETWORK, 0));
            for (int i = 1; i < blocks; i++) {
                line = out.readLine();
            }
            Thread.sleep(millis);
            assertThat(child.isAlive()).isTrue();
            // Through the handle, which leaves the pipe open for the lines still in it.
            child.toHandle().destroyForcibly();
            return Long.parseLong(out.lines().reduce(line, (earlier, later) -> later));
        } finally {
            child.destroyForcibly().waitFor();
        }
    }

    private void assertSameAsWithoutKills() {
        try (TestNode node = new TestNode(folder.resolve("ledger"), new Scripted(), Map.of(), SPEC);
                BlockExecutor replay =
                        BlockExecutor.open(folder.resolve("replay"), node.chain, new Scripted(), Map.of(), SPEC)) {
            for (AppliedBlock applied = replay.applyNext(); applied != null; applied = replay.applyNext()) {
                assertThat(node.executor.stateHash(applied.block().slot())).isEqualTo(applied.stateHash());
            }
            assertThat(replay.appliedSlot()).isPositive().isEqualTo(node.executor.appliedSlot());
        }
    }
}
