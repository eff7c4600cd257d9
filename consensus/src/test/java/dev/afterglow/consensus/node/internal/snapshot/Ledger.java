package dev.afterglow.consensus.node.internal.snapshot;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** A node's real stores without the node: it makes its own blocks, and signs each checkpoint as the one validator. */
final class Ledger implements AutoCloseable {
    static final Identity SIGNER = Identity.random();
    static final Genesis GENESIS = genesis(Genesis.Tuning.DEFAULT).withRules(new ChainRules(0, 10_000, 4, 16));
    static final int FIRST_KEYS = 300;

    /** Keeps each transaction as a key, and tracks the last. */
    static final class Notes implements Application {
        @Override
        public String name() {
            return "notes";
        }

        @Override
        public void genesis(State state, Map<String, String> settings) {
            IntStream.range(0, FIRST_KEYS).forEach(key -> state.put("key " + key, "value " + key));
        }

        @Override
        public void execute(byte[] transaction, Origin origin, State state) {
            state.put("last", new String(transaction, UTF_8));
        }

        @Override
        public byte[] query(byte[] request, StateView state) {
            return Objects.requireNonNullElse(state.get(request), new byte[0]);
        }
    }

    final Genesis genesis;
    final ChainStore chain;
    final Stores stores;
    final BlockExecutor executor;

    Ledger(Path folder, Genesis genesis, History history) {
        this.genesis = genesis;
        chain = ChainStore.open(folder, genesis.networkId(), genesis.rules());
        try {
            stores = new Stores(
                    genesis,
                    ChainSpecs.of(genesis),
                    chain,
                    new Notes(),
                    new Stores.Source(
                            folder.resolve("state"),
                            folder.resolve(FirstStateFile.NAME),
                            history,
                            true,
                            Long.MAX_VALUE));
        } catch (RuntimeException e) {
            chain.close();
            throw e;
        }
        executor = stores.executor();
    }

    Ledger(Path folder) {
        this(folder, GENESIS, History.DEFAULT);
    }

    static Genesis genesis(Genesis.Tuning tuning) {
        return Genesis.of(ValidatorSet.equal(1), List.of(SIGNER), 1, tuning, "notes", Map.of());
    }

    static byte[] note(long slot) {
        return ("note " + slot).getBytes(UTF_8);
    }

    /** Commits and executes a block in every slot up to this one. Equal chains go on with equal blocks. */
    Ledger runTo(long lastSlot) {
        while (chain.tip().slot() < lastSlot) {
            commitNext();
            Checkpoint checkpoint = executor.applyNext().checkpoint();
            if (checkpoint != null) {
                chain.checkpoints()
                        .put(checkpoint.slot(), ByteWriter.encode(signed(checkpoint), SignedCheckpoint::write));
            }
        }
        return this;
    }

    void commitNext() {
        BlockId parent = chain.tip();
        long slot = parent.slot() + 1;
        Stamp stamp = genesis.version() == 1 ? null : new Stamp(genesis.rules().epochAfter(parent.slot()), slot);
        Block block = new Block(slot, parent, List.of(note(slot)), stamp);
        chain.put(block);
        chain.commit(block.id());
    }

    static SignedCheckpoint signed(Checkpoint checkpoint) {
        return new SignedCheckpoint(
                checkpoint,
                List.of(new Endorsement(0, Endorsement.signerOf(SIGNER).apply(checkpoint))));
    }

    Saving.Saved saveTo(Path file) {
        return SnapshotFiles.write(
                file,
                out -> genesis.version() == 1
                        ? Saving.export(genesis, stores, out)
                        : Saving.save(genesis, stores, out));
    }

    String get(String key) {
        return new String(executor.query(key.getBytes(UTF_8)), UTF_8);
    }

    @Override
    public void close() {
        stores.close();
        chain.close();
    }
}
