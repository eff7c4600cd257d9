package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointArchive;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.app.StateLoader;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StateFolders;
import dev.afterglow.ledger.internal.tree.StateChunk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's chain and state, opened so that a snapshot can take the place of both. */
public final class Stores implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Stores.class);

    /**
     * Where a node's state lies, and what it is made from.
     *
     * @param firstState where the home keeps the first state, if it has a copy
     * @param mayWait whether a node without the first state may start, and take a snapshot from others
     * @param haltSlot the last slot that the node may execute, and so the last that a snapshot may be of
     */
    public record Source(Path stateFolder, Path firstState, History history, boolean mayWait, long haltSlot) {}

    private final Genesis genesis;
    private final ChainSpec spec;
    private final Source source;
    private final ChainStore chain;
    private final StateFolders folders;
    private final Application application;
    private final boolean isNew;
    private final BlockExecutor executor;

    /**
     * Opens the state, or makes it: from genesis, from the first state that genesis names, or from the snapshot file that
     * the settings name. Throws {@link InputException} if such a file is missing or wrong.
     */
    public Stores(Genesis genesis, ChainSpec spec, ChainStore chain, Application application, Source source) {
        this.genesis = genesis;
        this.spec = spec;
        this.source = source;
        this.chain = chain;
        this.application = application;
        folders = new StateFolders(source.stateFolder(), chain);
        boolean interrupted = folders.recover() && chain.tip().slot() < SnapshotSync.WORTH_SLOTS;
        if (genesis.firstState() != null && folders.lacksState()) {
            makeFirstState();
        }
        executor = BlockExecutor.open(source.stateFolder(), chain, application, genesis.applicationSettings(), spec);
        try {
            if (folders.holdsStandIn()) {
                executor.suspend();
            }
            Path file = source.history().snapshot();
            if (file != null) {
                SnapshotFiles.read(file, reader -> startFrom(file, reader));
            }
        } catch (RuntimeException e) {
            executor.close();
            throw e;
        }
        isNew = interrupted || chain.tip().slot() == 0;
    }

    public BlockExecutor executor() {
        return executor;
    }

    Source source() {
        return source;
    }

    ChainStore chain() {
        return chain;
    }

    /** Tells whether the node started with no history, or was cut short while it took its first snapshot. */
    boolean isNew() {
        return isNew;
    }

    SnapshotSync.Position position() {
        // In this order, since pruning follows execution.
        long firstSlot = chain.firstSlot();
        return new SnapshotSync.Position(
                firstSlot,
                chain.tip().slot(),
                executor.isSuspended() || executor.appliedSlot() + 1 < firstSlot,
                source.haltSlot());
    }

    /** Starts on another state. The caller closes it, and then calls {@link #install} or {@link #abandon}. */
    StateLoader begin() {
        return StateLoader.create(folders.incoming(), spec, application);
    }

    void abandon() {
        folders.dropIncoming();
    }

    /** Puts the finished state in use, and tells whether it did: execution may have got there by itself. */
    boolean install(BlockHeader block) {
        boolean installed = executor.replaceState(block.slot(), () -> folders.install(block));
        abandon();
        return installed;
    }

    private void makeFirstState() {
        History history = source.history();
        Path file = Objects.requireNonNullElse(history.firstState(), source.firstState());
        boolean standIn = history.snapshot() != null || (history.firstState() == null && !Files.exists(file));
        if (standIn && history.snapshot() == null && (history.replay() || !source.mayWait())) {
            throw InputException.in(
                    file,
                    "no such file, but genesis names a first state; give that with --first-state FILE, or a snapshot of this network with --snapshot FILE");
        }
        try {
            try (StateLoader loader = begin()) {
                if (standIn) {
                    loader.finishAsStandIn();
                } else {
                    inherit(file, loader);
                }
            }
            // The hash of a stand-in is no part of the history that a true state is held to.
            if (standIn || folders.holdsStandIn()) {
                chain.executed().forgetStateHashes();
            }
            folders.installAsFirst(standIn);
        } finally {
            abandon();
        }
    }

    private void inherit(Path file, StateLoader loader) {
        LOG.info("Loading the first state from {}", file);
        Hash found = SnapshotFiles.read(file, reader -> reader.readContents(loader::inherit))
                .hash();
        if (!found.equals(genesis.firstState())) {
            throw InputException.in(
                    file, "this is the first state " + found + ", but genesis names " + genesis.firstState());
        }
        loader.finishAsGenesis(genesis.applicationSettings());
    }

    private boolean startFrom(Path file, SnapshotReader reader) throws IOException {
        BlockHeader block = reader.manifest().block();
        try {
            LinkedCheckpoint checkpoint = SnapshotFiles.prove(reader.manifest(), genesis);
            SnapshotSync.Position position = position();
            if (block.slot() < position.leastUsefulSlot()) {
                LOG.info(
                        "Not using {}: it is of slot {}, and this node is at slot {}",
                        file,
                        block.slot(),
                        position.tip());
                return false;
            }
            if (block.slot() > source.haltSlot()) {
                throw InputException.in(file, "it is of slot " + block.slot() + ", which is past --halt-slot");
            }
            LOG.info("Loading the snapshot of slot {} from {}", block.slot(), file);
            try (StateLoader loader = begin()) {
                for (StateChunk chunk = reader.nextChunk(); chunk != null; chunk = reader.nextChunk()) {
                    loader.add(chunk);
                }
                loader.finish(checkpoint.signed().body());
            }
            new CheckpointArchive(genesis, chain.checkpoints()).adopt(checkpoint);
            return install(block);
        } catch (InvalidProofException e) {
            throw InputException.in(file, String.valueOf(e.getMessage()));
        } finally {
            abandon();
        }
    }

    /** Closes the state, but not the chain store. */
    @Override
    public void close() {
        executor.close();
    }
}
