package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Stored;
import dev.afterglow.consensus.core.internal.SyncPlanner;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.Proofs;
import dev.afterglow.ledger.internal.store.SigningJournal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries out the core's writes, off its thread.
 *
 * <p>Invariant: a journal entry reaches the disk only in a sync, and no sooner than the blocks that were stored before
 * it. Otherwise a restart could send a vote for a block that the crash took. {@link SyncPlanner} says how.
 */
public final class Storage implements AutoCloseable {
    public static final String JOURNAL_FOLDER = "journal";
    public static final String LEDGER_FOLDER = "ledger";

    /** Past this backlog of blocks, the core waits for the disk. */
    private static final int MOST_UNWRITTEN_KIB = 64 * 1024;

    private final @Nullable SigningJournal journal;
    private final ChainStore chain;
    private final NodeObserver observer;
    private final Worker chainWriter;
    private final Worker journalWriter;
    private final Semaphore unwrittenKib = new Semaphore(MOST_UNWRITTEN_KIB);

    private List<SigningJournal.Entry> unsynced = new ArrayList<>();
    private final SyncPlanner planner = new SyncPlanner();
    private volatile SyncPlanner.Mark chainSynced = SyncPlanner.Mark.START;

    private Storage(
            @Nullable SigningJournal journal,
            ChainStore chain,
            int self,
            NodeObserver observer,
            Consumer<Throwable> onFailure) {
        this.journal = journal;
        this.chain = chain;
        this.observer = observer;
        Consumer<Throwable> stop = failure -> {
            onFailure.accept(failure);
            // The core may be waiting for room that no write will free now.
            unwrittenKib.release(MOST_UNWRITTEN_KIB);
        };
        this.chainWriter = new Worker("afterglow-chain-" + self, stop);
        this.journalWriter = new Worker("afterglow-journal-" + self, stop);
    }

    /** Opens the chain store, and takes over the journal, if there is one. A failure closes both. */
    public static Storage open(
            Path home,
            Genesis genesis,
            @Nullable SigningJournal journal,
            int self,
            NodeObserver observer,
            Consumer<Throwable> onFailure) {
        try {
            return new Storage(
                    journal, openChain(home.resolve(LEDGER_FOLDER), genesis, journal), self, observer, onFailure);
        } catch (RuntimeException e) {
            if (journal != null) {
                journal.close();
            }
            throw e;
        }
    }

    /** Opens the chain store, and gives it back the blocks that a crash took from it. */
    private static ChainStore openChain(Path folder, Genesis genesis, @Nullable SigningJournal journal) {
        ChainStore chain = ChainStore.open(folder, genesis.networkId(), genesis.rules());
        try {
            if (journal != null) {
                journal.carried().forEach(block -> chain.put(ByteReader.parse(block, Block::read)));
                chain.sync();
                journal.dropCarriedBelow(Long.MAX_VALUE);
            }
            return chain;
        } catch (RuntimeException e) {
            chain.close();
            throw e;
        }
    }

    public ChainStore chain() {
        return chain;
    }

    /** Returns the slot below which nothing is signed, in the floor's epoch. */
    public long journalFloor() {
        return journal == null ? 0 : journal.floorIn(journal.floor().epoch());
    }

    private SigningJournal journal() {
        return Objects.requireNonNull(journal, "a node without a journal must not sign");
    }

    Stored stored() {
        byte[] root = chain.proofs().root();
        Proofs.Handover handover = chain.proofs().handover();
        return new Stored(
                journal == null ? null : read(journal),
                root == null ? null : ByteReader.parse(root, FinalityProof::read),
                handover == null ? null : ByteReader.parse(handover.proof(), FinalityProof::read),
                chain.tip(),
                chain.headersAboveTip(Recovered.MAX_HEADERS));
    }

    private static Stored.Journal read(SigningJournal journal) {
        Map<Long, List<Statement>> byEpoch = new HashMap<>();
        for (SigningJournal.Entry entry : journal.entries()) {
            byEpoch.computeIfAbsent(entry.epoch(), epoch -> new ArrayList<>())
                    .add(ByteReader.parse(entry.message(), Statement::read));
        }
        return new Stored.Journal(journal.floor(), journal.givenUpBelow(), byEpoch);
    }

    void journal(long epoch, Statement statement) {
        unsynced.add(new SigningJournal.Entry(
                epoch,
                statement.slot(),
                statement.kind().ordinal(),
                statement.index(),
                ByteWriter.encode(statement, Statement::write)));
    }

    void raiseFloor(Floor floor) {
        planner.onFloorRaised(floor);
    }

    /** Makes the journal's entries durable, and with them the blocks stored so far. */
    void sync(Runnable onSynced) {
        List<SigningJournal.Entry> entries = unsynced;
        unsynced = new ArrayList<>();
        SyncPlanner.Plan plan = planner.planSync();
        SigningJournal journal = journal();
        (plan.chainFirst() ? chainWriter : journalWriter).submit(() -> {
            long start = System.nanoTime();
            if (plan.chainFirst()) {
                syncChain(plan.now());
            }
            long number = plan.now().blocks() - plan.carried().size();
            for (Block block : plan.carried()) {
                journal.carry(number++, ByteWriter.encode(block, Block::write));
            }
            for (SigningJournal.Entry entry : entries) {
                journal.append(entry.epoch(), entry.slot(), entry.keyType(), entry.keyIndex(), entry.message());
            }
            journal.sync();
            observer.onSynced(System.nanoTime() - start);
            onSynced.run();
            journal.dropCarriedBelow(plan.forgettable().blocks());
            journal.raiseFloor(plan.forgettable().floor());
        });
    }

    private void syncChain(SyncPlanner.Mark mark) {
        chain.sync();
        chainSynced = mark;
    }

    void store(Block block) {
        planner.onChainSynced(chainSynced);
        planner.onStored(block);
        long kib = 1 + (block.transactionBytes() + 16L * block.transactions().size()) / 1024;
        int permits = (int) Math.min(kib, MOST_UNWRITTEN_KIB);
        unwrittenKib.acquireUninterruptibly(permits);
        chainWriter.submit(() -> {
            chain.put(block);
            unwrittenKib.release(permits);
        });
    }

    void storeRoot(FinalityProof proof) {
        chainWriter.submit(() -> chain.proofs().putRoot(ByteWriter.encodeInPieces(proof, FinalityProof::write)));
    }

    /** From any thread. An older handover than the stored one is dropped. */
    void storeHandover(FinalityProof proof) {
        chainWriter.submit(
                () -> chain.proofs().putHandover(proof.epoch(), ByteWriter.encode(proof, FinalityProof::write)));
    }

    /** From any thread: makes the chain store's writes so far durable. */
    void syncChain(Runnable onSynced) {
        chainWriter.submit(() -> {
            chain.sync();
            onSynced.run();
        });
    }

    void store(Evidence evidence) {
        chainWriter.submit(() -> chain.evidence()
                .put(
                        evidence.epoch(),
                        evidence.validator(),
                        evidence.slot(),
                        ByteWriter.encode(evidence, Evidence::write)));
    }

    /** From any thread. The core and a follower may both commit, so a block at or below the tip is only checked. */
    void commit(FinalityProof proof, Runnable onDone) {
        chainWriter.submit(() -> {
            boolean isNews = proof.block().slot() > chain.tip().slot();
            if (isNews) {
                // The proof first, so that every committed block has one.
                chain.proofs()
                        .putFinality(proof.block().slot(), ByteWriter.encodeInPieces(proof, FinalityProof::write));
            }
            chain.commit(proof.block());
            if (isNews) {
                observer.onCommitted(proof.block());
            }
            onDone.run();
        });
    }

    /** Called after a commit, when there is a lull. */
    void syncChainIfDue() {
        SyncPlanner.Mark due = planner.planChainSync();
        if (due != null) {
            chainWriter.submit(() -> syncChain(due));
        }
    }

    /** Marks the journal for good, so that a restart does not sign either. */
    void refuse(String reason) {
        journal().refuse(reason);
    }

    @Override
    public void close() {
        chainWriter.close();
        journalWriter.close();
        try (journal) {
            chain.close();
        }
    }
}
