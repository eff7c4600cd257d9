package dev.afterglow.tools.internal.bench;

import com.sun.management.OperatingSystemMXBean;
import dev.afterglow.consensus.node.internal.home.TemporaryFolder;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.tree.KeyProof;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Executes blocks of transfers on a real state store. It counts the whole process's CPU time until RocksDB has come to
 * rest again, so compactions and garbage collection are included. Run it on an {@link ApplicationThread}.
 */
record StateBench(int blocks, int transfers, KeyScheme scheme, long seed) {
    static final int CHECKPOINT_SLOTS = 8;

    private static final Hash NETWORK = Hash.of("bench state".getBytes(StandardCharsets.US_ASCII));
    private static final int PROOFS = 1000;
    private static final int REST_MILLIS = 100;
    private static final int MOST_RESTS = 300;
    private static final double NANOS_PER_MILLI = 1e6;

    /**
     * One size's figures.
     *
     * @param checkMillis CPU time for a block's signatures
     * @param storeMillis CPU time for hashing a block and committing it to the chain store
     * @param executeMillis CPU time for all the rest: execution, receipts, events, the tree and the background work
     * @param pathBytes the sizes of the sampled proofs, without key and value; none if there are no checkpoints
     */
    record Result(
            int accounts,
            double checkMillis,
            double storeMillis,
            double executeMillis,
            double heapMegabytes,
            List<Integer> pathBytes) {
        double blockMillis() {
            return checkMillis + storeMillis + executeMillis;
        }

        double meanPathBytes() {
            return pathBytes.stream().mapToInt(Integer::intValue).average().orElse(Double.NaN);
        }

        double longestPathBytes() {
            return pathBytes.isEmpty() ? Double.NaN : Collections.max(pathBytes);
        }
    }

    Result run(int accounts, boolean checkpoints, Consumer<String> progress) throws IOException, InterruptedException {
        ManyAccounts application = new ManyAccounts(accounts, scheme, NETWORK);
        ChainRules rules = checkpoints ? new ChainRules(0, 0, CHECKPOINT_SLOTS, 0) : ChainRules.VERSION_1;
        SplittableRandom random = new SplittableRandom(seed);
        progress.accept("making the state");
        try (TemporaryFolder home = new TemporaryFolder();
                ChainStore chain = ChainStore.open(home.path().resolve("chain"), NETWORK);
                BlockExecutor executor = BlockExecutor.open(
                        home.path().resolve("state"),
                        chain,
                        application,
                        Map.of(),
                        ChainSpec.standIn(NETWORK).withRules(rules))) {
            long start = cpuAtRest();
            long making = 0;
            long storing = 0;
            long checking = 0;
            for (int slot = 1; slot <= blocks; slot++) {
                progress.accept("block " + slot + " of " + blocks);
                long begun = threadCpu();
                List<byte[]> transactions = Stream.generate(() -> application.nextTransfer(random))
                        .limit(transfers)
                        .toList();
                long made = threadCpu();
                Block block =
                        new Block(slot, executor.appliedBlock(), transactions, checkpoints ? new Stamp(0, slot) : null);
                chain.put(block);
                chain.commit(block.id());
                long stored = threadCpu();
                for (int index = 0; index < transfers; index++) {
                    executor.checker().check(block, index);
                }
                making += made - begun;
                storing += stored - made;
                checking += threadCpu() - stored;
                requireSuccess(Objects.requireNonNull(executor.applyNext()));
            }
            long executing = Math.max(0, cpuAtRest() - start - making - storing - checking);
            return new Result(
                    accounts,
                    checking / NANOS_PER_MILLI / blocks,
                    storing / NANOS_PER_MILLI / blocks,
                    executing / NANOS_PER_MILLI / blocks,
                    liveHeapMegabytes(),
                    checkpoints ? pathBytes(executor, accounts, random) : List.of());
        }
    }

    private static void requireSuccess(AppliedBlock applied) {
        for (AppliedBlock.Outcome outcome : applied.outcomes()) {
            if (!outcome.receipt().succeeded()) {
                throw new IllegalStateException(
                        "a transfer failed: " + outcome.receipt().reason());
            }
        }
    }

    /** Every other proof is of an account that does not exist. */
    private static List<Integer> pathBytes(BlockExecutor executor, int accounts, SplittableRandom random) {
        List<Integer> sizes = new ArrayList<>();
        try (CheckpointView view = Objects.requireNonNull(executor.pinCheckpoint())) {
            for (int i = 0; i < PROOFS; i++) {
                int account = i % 2 == 0 ? random.nextInt(accounts) : -i;
                byte[] key =
                        StateKeys.ofApplication(ManyAccounts.address(account).bytes());
                KeyProof proof = view.prove(key);
                if (!proof.proves(view.checkpoint().stateRoot(), key, view.value(key))) {
                    throw new IllegalStateException("the proof of account " + account + " does not hold");
                }
                sizes.add(ByteWriter.encode(proof, KeyProof::write).length);
            }
        }
        return sizes;
    }

    /** Waits until the process uses under a tenth of a core, and returns its CPU time. */
    private static long cpuAtRest() throws InterruptedException {
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        for (int rest = 0; rest < MOST_RESTS; rest++) {
            long before = system.getProcessCpuTime();
            Thread.sleep(REST_MILLIS);
            if (system.getProcessCpuTime() - before <= REST_MILLIS * NANOS_PER_MILLI / 10) {
                break;
            }
        }
        return system.getProcessCpuTime();
    }

    private static long threadCpu() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }

    private static double liveHeapMegabytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
    }
}
