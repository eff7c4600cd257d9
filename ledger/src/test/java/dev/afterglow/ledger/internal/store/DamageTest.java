package dev.afterglow.ledger.internal.store;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static dev.afterglow.ledger.internal.store.Stores.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.store.StoreException.Kind;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** Each test copies a store while it is open, as a crash would leave it, and then harms the copy. */
class DamageTest {
    @TempDir
    Path live;

    @TempDir
    Path crashed;

    private Block synced;
    private long logBeforeSynced;
    private long logAfterSynced;

    /** Leaves a synced block in the log, followed by one that was never synced. */
    private void crashChain() throws IOException {
        try (ChainStore chain = ChainStore.open(live, NETWORK)) {
            logBeforeSynced = Files.size(newest(live, "\\d+\\.log"));
            synced = new Block(1, chain.tip(), List.of(new byte[500]));
            chain.put(synced);
            chain.sync();
            logAfterSynced = Files.size(newest(live, "\\d+\\.log"));
            chain.put(new Block(2, synced.id(), List.of(new byte[500])));
            copy();
        }
    }

    private void copy() throws IOException {
        try (Stream<Path> files = Files.list(live)) {
            for (Path file : files.toList()) {
                try {
                    Files.copy(file, crashed.resolve(file.getFileName()));
                } catch (NoSuchFileException e) {
                    // RocksDB deletes obsolete files in the background.
                }
            }
        }
    }

    private static Path newest(Path folder, String pattern) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.getFileName().toString().matches(pattern))
                    .max(Comparator.naturalOrder())
                    .orElseThrow();
        }
    }

    private Path log() throws IOException {
        return newest(crashed, "\\d+\\.log");
    }

    private static void cut(Path file, long length) throws IOException {
        try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
            open.setLength(length);
        }
    }

    private static void flip(Path file, long at) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[(int) at] ^= 0x10;
        Files.write(file, bytes);
    }

    private void assertChainRefuses() {
        // Twice: a first refusal must not tidy the damage away.
        for (int attempt = 0; attempt < 2; attempt++) {
            assertFails(Kind.DAMAGED, () -> ChainStore.open(crashed, NETWORK))
                    .hasMessageContaining("the chain store in " + crashed);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cut at a record", "cut inside one", "flipped", "zeroed"})
    void aTornUnsyncedTailOpens(String how) throws IOException {
        crashChain();
        switch (how) {
            case "cut at a record" -> cut(log(), logAfterSynced);
            case "cut inside one" -> cut(log(), logAfterSynced + 100);
            case "flipped" -> flip(log(), logAfterSynced + 100);
            default -> {
                cut(log(), logAfterSynced + 100);
                cut(log(), logAfterSynced + 4096);
            }
        }
        try (ChainStore chain = ChainStore.open(crashed, NETWORK)) {
            assertThat(chain.headersAboveTip(9)).containsExactly(synced.header());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cut at a record", "cut inside one", "flipped", "emptied", "deleted"})
    void aLogThatLostSyncedWritesIsRefused(String how) throws IOException {
        crashChain();
        switch (how) {
            case "cut at a record" -> cut(log(), logBeforeSynced);
            case "cut inside one" -> cut(log(), logAfterSynced - 1);
            case "flipped" -> flip(log(), logBeforeSynced + 100);
            case "emptied" -> cut(log(), 0);
            default -> Files.delete(log());
        }
        assertChainRefuses();
    }

    @Test
    void refusingLeavesTheLogForRepair() throws IOException {
        crashChain();
        flip(log(), logBeforeSynced + 100);
        assertChainRefuses();
        flip(log(), logBeforeSynced + 100);
        try (ChainStore chain = ChainStore.open(crashed, NETWORK)) {
            assertThat(chain.headersAboveTip(9)).hasSize(2);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SYNCED", "CURRENT", "MANIFEST.*", "\\d+\\.sst"})
    void aDamagedOrMissingFileIsRefused(String pattern) throws IOException {
        crashChain();
        ChainStore.open(crashed, NETWORK).close();
        Path file = newest(crashed, pattern);
        cut(file, Files.size(file) / 2);
        assertChainRefuses();
        Files.delete(file);
        assertChainRefuses();
    }

    @Test
    void aChangedMarkIsRefused() throws IOException {
        crashChain();
        flip(crashed.resolve(SyncMark.FILE), 11);
        assertChainRefuses();
    }

    @Test
    void aHoleInTheMiddleIsRefused() throws IOException, RocksDBException {
        crashChain();
        try (Options options = Tuning.options(StoreSpec.Type.CHAIN);
                RocksDB db = RocksDB.open(options, crashed.toString());
                WriteOptions plain = new WriteOptions();
                WriteBatch later = new WriteBatch()) {
            WriteCount.stamp(later, 9);
            db.write(plain, later);
        }
        assertFails(Kind.DAMAGED, () -> ChainStore.open(crashed, NETWORK)).hasMessageContaining("middle");
    }

    /** The journal's log is overwritten in place, so its old bytes are the rollback that looks cleanest. */
    @Test
    void aJournalWhoseLogWentBackIsRefused(@TempDir Path saved) throws IOException {
        SigningJournal.create(live, NETWORK, 0);
        Path log;
        try (SigningJournal journal = SigningJournal.open(live, NETWORK, 0)) {
            journal.append(1, 0, 0, new byte[] {1});
            journal.sync();
            log = newest(live, "\\d+\\.log");
            Files.copy(log, saved.resolve("log"));
            journal.append(2, 0, 0, new byte[] {2});
            journal.sync();
            copy();
        }
        Files.copy(saved.resolve("log"), crashed.resolve(log.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        assertFails(Kind.DAMAGED, () -> SigningJournal.open(crashed, NETWORK, 0))
                .hasMessageContaining("signing journal");
    }

    @Test
    void aCreationThatWasCutShortStartsAgain() throws IOException {
        Files.createFile(crashed.resolve(SyncMark.FILE));
        assertFails(Kind.MISSING, () -> SigningJournal.open(crashed, NETWORK, 0));
        try (ChainStore chain = ChainStore.open(crashed, NETWORK)) {
            assertThat(chain.tip().slot()).isZero();
        }
    }

    @Test
    void aLaterFormatIsRefused() {
        try (Database database = Database.openOrCreate(spec(), new Batch())) {
            byte[] identity = new ByteWriter()
                    .sized("chain store".getBytes(UTF_8))
                    .varint(2)
                    .toBytes();
            database.write(new Batch().put(Opener.IDENTITY, identity));
        }
        assertFails(Kind.UNKNOWN_VERSION, () -> ChainStore.open(live, NETWORK)).hasMessageContaining("version 2");
    }

    /** Prints what a store makes of the system's own words for a full disk and a missing file. */
    static final class Translated {
        public static void main(String[] args) {
            StoreSpec spec = new StoreSpec(StoreSpec.Type.CHAIN, Path.of("."), NETWORK, "");
            try (OutputStream full = Files.newOutputStream(Path.of("/dev/full"))) {
                full.write(0);
            } catch (IOException e) {
                System.out.println(spec.error(e).kind() + " " + e.getMessage());
            }
            try {
                new FileInputStream(args[0]).close();
            } catch (IOException e) {
                System.out.println(
                        spec.error(new RocksDBException(e.getMessage())).kind());
            }
        }
    }

    @Test
    void errorsOfTheSystemAreKnownInGerman() throws Exception {
        ProcessBuilder java = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Translated.class.getName(),
                live.resolve("missing").toString());
        java.environment().putAll(Map.of("LC_ALL", "C.UTF-8", "LANGUAGE", "de"));
        assumeTrue(Files.exists(Path.of("/dev/full")), "this system has no /dev/full");
        String output = new String(java.start().getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assumeFalse(output.contains("No space"), "this system has no German messages");
        assertThat(output).startsWith("DISK_FULL").endsWith("DAMAGED\n");
    }

    @Test
    void errorsOfTheSystemAreTyped() throws IOException {
        Status noSpace = new Status(Status.Code.IOError, Status.SubCode.NoSpace, "while appending");
        assertThat(spec().error(new RocksDBException(noSpace)).kind()).isEqualTo(Kind.DISK_FULL);
        assertThat(spec().error(new IOException("No space left on device")).kind())
                .isEqualTo(Kind.DISK_FULL);
        Path file = Files.createFile(live.resolve("file"));
        assertFails(Kind.IO_ERROR, () -> ChainStore.open(file, NETWORK)).hasMessageContaining(file.toString());
    }

    private StoreSpec spec() {
        return new StoreSpec(StoreSpec.Type.CHAIN, live, NETWORK, "");
    }
}
