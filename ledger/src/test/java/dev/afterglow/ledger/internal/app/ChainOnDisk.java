package dev.afterglow.ledger.internal.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An executor of a version 2 network, which the test hands blocks to. */
final class ChainOnDisk implements AutoCloseable {
    static final Hash NETWORK = Hash.of(new byte[] {42});

    /** Checkpoints every 4 slots and epochs of 16, from the time 1,000. Two validators lead by turns. */
    static final ChainSpec SPEC = new ChainSpec(
            NETWORK,
            new ChainRules(1000, 0, 4, 16),
            new Roster(List.of(Commands.validator(0, 1), Commands.validator(1, 1))),
            400,
            (epoch, set, slot) -> (int) (slot % set.size()));

    final BlockExecutor executor;
    private final ChainStore chain;

    ChainOnDisk(ChainSpec spec, Application application) {
        chain = null;
        executor = BlockExecutor.inMemory(spec, application, Map.of());
    }

    ChainOnDisk(Path folder, ChainSpec spec, Application application) {
        chain = ChainStore.open(folder, NETWORK);
        executor = BlockExecutor.open(folder.resolve("state"), chain, application, Map.of(), spec);
    }

    static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    static Hash id(String transaction) {
        return Block.idOf(bytes(transaction));
    }

    static List<StateChunk> chunks(CheckpointView view, int maxBytes) {
        List<StateChunk> chunks = new ArrayList<>();
        for (Hash first = Paths.FIRST;
                first != null;
                first = chunks.get(chunks.size() - 1).next()) {
            chunks.add(view.chunk(first, Paths.LAST, maxBytes));
        }
        return chunks;
    }

    static List<StateEntry> entries(CheckpointView view) {
        return view.chunk(Paths.FIRST, Paths.LAST, Integer.MAX_VALUE).entries();
    }

    AppliedBlock run(long slot, String... transactions) {
        return runAt(slot, 1000 + slot, transactions);
    }

    AppliedBlock runAt(long slot, long timeMillis, String... transactions) {
        Stamp stamp = executor.spec().rules().hasCheckpoints()
                ? new Stamp(executor.sets().epoch(), timeMillis)
                : null;
        return executor.apply(new Block(
                slot,
                executor.appliedBlock(),
                Stream.of(transactions).map(ChainOnDisk::bytes).toList(),
                stamp));
    }

    /** Runs one transaction in the next slot. */
    Receipt next(String transaction) {
        return run(executor.appliedSlot() + 1, transaction).outcomes().get(0).receipt();
    }

    String query(String request) {
        return new String(executor.query(bytes(request)), UTF_8);
    }

    @Override
    public void close() {
        executor.close();
        if (chain != null) {
            chain.close();
        }
    }
}
