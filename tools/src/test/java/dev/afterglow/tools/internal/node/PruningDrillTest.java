package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.Database;
import dev.afterglow.ledger.internal.store.StoreSpec;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Measures the disk of a node that prunes and of one that does not, for {@code .ci/pruning}. */
@EnabledIfSystemProperty(named = "afterglow.pruning.slots", matches = "\\d+")
class PruningDrillTest {
    private static final long SLOTS = Long.getLong("afterglow.pruning.slots", 0);
    private static final long KEEP = Long.getLong("afterglow.pruning.keep", 1_000);
    private static final int PER_SLOT = Integer.getInteger("afterglow.pruning.transfers", 4);
    private static final int SAMPLES = 200;
    private static final int ACCOUNTS = 100;
    /** By then the thinning of checkpoints and proofs has begun. */
    private static final long WARM_SLOTS = 768;
    /** A whole number of the stretches that each keep one proof and one checkpoint. */
    private static final long MEASURED_SLOTS = Math.max(1, SLOTS / 8 / 256) * 256;

    private record Size(long slot, long transfers, long bytes) {}

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void theDiskIsFlatWithPruningAndGrowsWithout() throws Exception {
        Size idle = growth("idle", 0);
        Size loaded = growth("loaded", PER_SLOT);
        double perSlot = (double) idle.bytes / idle.slot;
        double perTransfer = (loaded.bytes - perSlot * loaded.slot) / loaded.transfers;
        print("without pruning: %.0f bytes for each slot, and %.0f for each transfer", perSlot, perTransfer);

        if (KEEP == 0) return;
        List<Size> sizes = pruned();
        Size half = sizes.get(SAMPLES / 2);
        Size last = sizes.get(SAMPLES - 1);
        double unpruned = perSlot * (last.slot - half.slot) + perTransfer * (last.transfers - half.transfers);
        double growth = quarter(sizes, 3).getAverage() - quarter(sizes, 1).getAverage();
        for (int number = 0; number < 4; number++) {
            LongSummaryStatistics bytes = quarter(sizes, number);
            print(
                    "quarter %d: %.1f MB on average, from %.1f to %.1f",
                    number + 1, bytes.getAverage() / 1e6, bytes.getMin() / 1e6, bytes.getMax() / 1e6);
        }
        print(
                "%d slots with %d transfers, keeping %d: from the second quarter to the fourth the ledger grew by %.1f MB, against %.1f MB without pruning",
                last.slot, last.transfers, KEEP, growth / 1e6, unpruned / 1e6);
        assertThat(growth).isLessThan(unpruned / 20);
    }

    private List<Size> pruned() throws Exception {
        Home home = LongChains.keeping(KEEP, LongChains.validator(folder.resolve("pruned"), 100, 4));
        List<Size> sizes = new ArrayList<>();
        try (Node node = Networks.start(home)) {
            Transfers transfers = transfers(node);
            for (int sample = 1; sample <= SAMPLES; sample++) {
                transfers.runTo(SLOTS * sample / SAMPLES, PER_SLOT);
                sizes.add(new Size(
                        node.chain().tip().slot(),
                        transfers.sent(),
                        LongChains.bytesIn(home.folder().resolve(Node.LEDGER_FOLDER))));
            }
            assertThat(node.chain().firstSlot())
                    .isBetween(1L, node.chain().tip().slot() - KEEP + 1);
            print(
                    "the journal ends with %.1f MB",
                    LongChains.bytesIn(home.folder().resolve(Node.JOURNAL_FOLDER)) / 1e6);
        }
        return sizes;
    }

    /** Returns by how much a ledger that is not pruned grows, once its log is flushed and its garbage is gone. */
    private Size growth(String name, int perSlot) throws Exception {
        Home home = LongChains.validator(folder.resolve(name), perSlot == 0 ? 4 : 100, perSlot == 0 ? 0 : 4);
        List<Size> ends = new ArrayList<>();
        long sent = 0;
        for (long slot : List.of(WARM_SLOTS, WARM_SLOTS + MEASURED_SLOTS)) {
            Node node = Networks.start(home);
            try (node) {
                Transfers transfers = transfers(node);
                transfers.runTo(slot, perSlot);
                sent = transfers.sent();
            }
            ends.add(compacted(home, sent));
        }
        return new Size(
                ends.get(1).slot - ends.get(0).slot,
                ends.get(1).transfers - ends.get(0).transfers,
                ends.get(1).bytes - ends.get(0).bytes);
    }

    private static Size compacted(Home home, long transfers) {
        Hash network = home.genesis().networkId();
        Path ledger = home.folder().resolve(Node.LEDGER_FOLDER);
        long slot;
        try (ChainStore chain = ChainStore.open(ledger, network)) {
            slot = chain.tip().slot();
        }
        long bytes = 0;
        for (StoreSpec spec : List.of(
                new StoreSpec(StoreSpec.Type.CHAIN, ledger, network, ""),
                new StoreSpec(
                        StoreSpec.Type.STATE, ledger.resolve(Node.STATE_FOLDER), network, "application accounts"))) {
            try (Database store = Database.openOrCreate(spec, new Batch())) {
                store.compact(new byte[] {0}, new byte[] {-1});
            }
            bytes += Stream.of(spec.folder().toFile().listFiles())
                    .filter(file -> file.getName().endsWith(".sst"))
                    .mapToLong(File::length)
                    .sum();
        }
        return new Size(slot, transfers, bytes);
    }

    private static Transfers transfers(Node node) {
        return new Transfers(node, KeyScheme.FALCON_512, number -> Address.keyless("account " + number % ACCOUNTS));
    }

    private static LongSummaryStatistics quarter(List<Size> sizes, int number) {
        return sizes.subList(number * SAMPLES / 4, (number + 1) * SAMPLES / 4).stream()
                .mapToLong(Size::bytes)
                .summaryStatistics();
    }

    private static void print(String format, Object... figures) {
        System.out.println(String.format(Locale.ROOT, format, figures));
    }
}
