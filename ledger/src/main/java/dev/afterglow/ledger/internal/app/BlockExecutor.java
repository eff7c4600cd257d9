package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.events.EventIndex;
import dev.afterglow.ledger.internal.events.EventPosition;
import dev.afterglow.ledger.internal.events.EventQuery;
import dev.afterglow.ledger.internal.events.FoundEvents;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.ledger.internal.store.TableKeys;
import dev.afterglow.ledger.internal.tables.MemoryTables;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tables.Tables;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One node's application and its state. It has no thread of its own: one thread applies blocks, and any may call the
 * rest meanwhile.
 *
 * <p>Invariant: the state is the result of the committed chain up to {@link #appliedSlot}, each block once, because a
 * block's effects, its checkpoint and that slot are written together.
 */
public final class BlockExecutor implements AutoCloseable {
    /** What the application answered, and the slot of the last block that it had applied. */
    public record Answer(byte[] value, long slot) {}

    private final ChainSpec spec;
    private final Application application;
    private final @Nullable ChainStore chain;
    private final Supplier<StateStore> opener;
    private final ApplicationCalls calls = new ApplicationCalls();
    private final TransactionChecker checker;
    private volatile StateStore store;
    private volatile boolean suspended;

    private BlockExecutor(
            ChainSpec spec, Application application, @Nullable ChainStore chain, Supplier<StateStore> opener) {
        this.spec = spec;
        this.application = application;
        this.chain = chain;
        this.opener = opener;
        this.checker = new TransactionChecker(application, spec.network(), calls, TransactionChecker.CAPACITY);
        this.store = opener.get();
    }

    /**
     * Opens the state in {@code folder}, or creates it from the genesis settings.
     *
     * @throws ApplicationException if the application rejects the settings, or its state is not the one that it had before
     */
    public static BlockExecutor open(
            Path folder, ChainStore chain, Application application, Map<String, String> settings, ChainSpec spec) {
        BlockExecutor executor =
                new BlockExecutor(spec, application, chain, () -> StateStore.open(folder, spec, application, settings));
        try {
            if (chain.contains(executor.store.head().block())) {
                executor.holdToHistory(executor.store.head());
            }
            return executor;
        } catch (RuntimeException e) {
            executor.close();
            throw e;
        }
    }

    /** Makes an executor that needs no disk, and gets its blocks through {@link #apply}. */
    public static BlockExecutor inMemory(ChainSpec spec, Application application, Map<String, String> settings) {
        Tables tables = new MemoryTables();
        FirstState.of(spec, application, settings).writeTo(tables);
        return on(tables, spec, application);
    }

    /** Makes an executor without a chain store, on tables that hold a state. */
    static BlockExecutor on(Tables tables, ChainSpec spec, Application application) {
        return new BlockExecutor(spec, application, null, () -> new StateStore(spec, tables));
    }

    /** Throws {@link ApplicationException} if the application would reject these settings. Stores nothing. */
    public static void checkGenesis(Application application, Map<String, String> settings, ChainSpec spec) {
        FirstState.of(spec, application, settings);
    }

    /**
     * Executes and stores the next committed block; returns null if there is none yet. After an exception nothing of
     * the block is stored, and the node must stop.
     */
    public @Nullable AppliedBlock applyNext() {
        return applyNext(Long.MAX_VALUE);
    }

    /** As {@link #applyNext()}, but leaves a block above {@code lastSlot} alone. */
    public synchronized @Nullable AppliedBlock applyNext(long lastSlot) {
        Block block = chain == null || suspended ? null : chain.nextCommitted(appliedSlot());
        return block == null || block.slot() > lastSlot ? null : apply(block);
    }

    /** Tells whether every block that the chain will ever have up to this slot is applied. */
    public boolean hasAppliedThrough(long slot) {
        long applied = appliedSlot();
        return applied >= slot
                || (chain != null
                        && chain.tip().slot() > slot
                        && chain.firstSlot() <= applied + 1
                        && chain.committedHeaders(applied + 1, slot, 1).isEmpty());
    }

    /** Executes and stores a child of the last applied block. */
    public synchronized AppliedBlock apply(Block block) {
        return ApplicationThread.call(() -> {
            try (StateStore.Reading before = store.read()) {
                Head head = before.head();
                if (!block.parent().equals(head.block())) {
                    throw before.rows()
                            .damaged("it ends at block " + head.block() + ", but the chain goes on with " + block);
                }
                BlockFacts facts =
                        head.facts().next(spec, block.slot(), block.header().stamp());
                if (facts.epoch() != head.sets().epoch()) {
                    throw new IllegalStateException(block + " belongs to epoch " + facts.epoch()
                            + ", but the chain is in epoch " + head.sets().epoch());
                }
                BlockState state = new BlockState(spec, before.rows(), block.id(), facts, head.sets());
                List<AppliedBlock.Outcome> outcomes =
                        new BlockRun(application, calls, checker, state, before.rows()).run(block);
                return store.append(block, before, state, outcomes, this::holdToHistory);
            }
        });
    }

    /** A state hash covers all before it, so one recorded hash guards the whole history up to its slot. */
    private void holdToHistory(Head head) {
        if (chain == null) {
            return;
        }
        long slot = head.block().slot();
        Hash before = chain.executed().stateHash(slot);
        if (before == null) {
            chain.executed().putStateHash(slot, head.stateHash());
        } else if (!before.equals(head.stateHash())) {
            throw new ApplicationException("executing the chain again gives another history: after slot " + slot
                    + " the state hash was " + before + ", and is now " + head.stateHash()
                    + ". Application " + application.name()
                    + " has changed, or is not deterministic. Put the earlier jar back and delete ledger/state; or, if the new history is the right one,"
                    + " start the node once with --accept-new-history");
        }
    }

    /** Decides on a transaction for the mempool: it is not yet spent, passes the check, and the state admits it. */
    public Verdict admit(byte[] transaction) {
        return admit(Block.idOf(transaction), transaction);
    }

    /** As {@link #admit(byte[])}, for a caller that has worked out the transaction's id. */
    public Verdict admit(Hash id, byte[] transaction) {
        boolean idsAreState = spec.rules().hasCheckpoints() && !application.stopsReplays();
        String replay = read(now -> BlockRun.replayReason(id, now.rows(), idsAreState));
        if (replay != null) {
            return Verdict.refused(id, replay);
        }
        Verdict verdict = checker.check(id, transaction);
        if (!verdict.passed()) {
            return verdict;
        }
        try {
            return ask(() -> "admitting transaction " + id, state -> {
                application.admit(transaction.clone(), verdict.origin(), state);
                return verdict;
            });
        } catch (RefusedException e) {
            return Verdict.refused(id, e.getMessage());
        }
    }

    /** Answers a client's request; throws {@link RefusedException} with a reason for the client if it cannot. */
    public byte[] query(byte[] request) {
        return answer(request).value();
    }

    /** As {@link #query}, and says which slot the answer reflects. */
    public Answer answer(byte[] request) {
        return ask(
                () -> "answering a query",
                state -> new Answer(Objects.requireNonNull(application.query(request, state)), state.slot()));
    }

    /** Puts a question to the state as it stands between two blocks, as one does to the application. */
    public <T> T ask(Supplier<String> what, Function<StateView, T> question) {
        return read(now -> calls.call(
                what, () -> Objects.requireNonNull(question.apply(view(now)), "the application returned null")));
    }

    private BlockView view(StateStore.Reading now) {
        return new BlockView(
                spec,
                now.rows(),
                now.head().block(),
                now.head().facts(),
                now.head().sets());
    }

    private <T extends @Nullable Object> T read(Function<StateStore.Reading, T> reads) {
        while (true) {
            StateStore used = store;
            try (StateStore.Reading now = used.read()) {
                return reads.apply(now);
            } catch (StoreException e) {
                if (e.kind() != StoreException.Kind.CLOSED || !wasReplaced(used)) {
                    throw e;
                }
            }
        }
    }

    /** Waits for a replacement that is under way. */
    private synchronized boolean wasReplaced(StateStore used) {
        return store != used;
    }

    /** Lets a state that is built again differ from this one. */
    public void forgetHistory() {
        if (chain != null) {
            chain.executed().forgetStateHashes();
        }
    }

    /** Describes the application's oldest call that is under way, if it has taken at least this long. */
    public Optional<String> overdueCall(Duration patience) {
        return calls.overdue(patience);
    }

    /** Returns this node's checker. Checking a block's transactions before it is final takes that work out of execution. */
    public TransactionChecker checker() {
        return checker;
    }

    public Application application() {
        return application;
    }

    public ChainSpec spec() {
        return spec;
    }

    /** Returns the slot of the last applied block. After a power failure it may for a while be above the chain's tip. */
    public long appliedSlot() {
        return appliedBlock().slot();
    }

    public BlockId appliedBlock() {
        return store.head().block();
    }

    /** Returns the state hash after the block in a slot, or null if the slot was skipped, pruned or not applied yet. */
    public @Nullable Hash stateHash(long slot) {
        return read(now -> now.rows().get(Table.HASHES.key(slot), ByteReader::hash));
    }

    /** Returns the height, time and epoch of the block in a slot, or null where {@link #stateHash} does. */
    public @Nullable BlockFacts facts(long slot) {
        return read(now -> now.rows().get(Table.FACTS.key(slot), BlockFacts::read));
    }

    /** Returns the receipt that spent a transaction, or else that of its latest failure, or null if none is held. */
    public @Nullable Receipt receipt(Hash id) {
        return read(now -> ReceiptLog.find(id, now.rows()));
    }

    /** Proves {@link #receipt}; returns null if there is none, or no checkpoint covers it yet. */
    public @Nullable ReceiptProof proveReceipt(Hash id) {
        return read(now -> History.proveReceipt(id, now.rows()));
    }

    /**
     * Finds events from one position to another, both included, and so backwards if the first is the later.
     *
     * @param limit from 1 to {@link EventIndex#MOST_EVENTS}
     */
    public FoundEvents events(EventQuery filter, EventPosition from, EventPosition to, int limit) {
        return read(now -> EventIndex.search(
                now.rows(),
                now.head().block().slot(),
                (slot, index) -> ReceiptLog.events(slot, index, now.rows()),
                filter,
                from,
                to,
                limit));
    }

    /** Returns the validator sets after the last applied block. */
    public Sets sets() {
        return store.head().sets();
    }

    /** Returns the set of an epoch, or null if execution has not reached that. */
    public @Nullable Roster rosterOf(long epoch) {
        return read(now -> view(now).rosterOf(epoch));
    }

    /** Returns the latest checkpoint, or null before the first. */
    public @Nullable Checkpoint lastCheckpoint() {
        return store.head().checkpoint();
    }

    public @Nullable Checkpoint checkpointAtOrBefore(long slot) {
        return read(now -> History.checkpointAtOrBefore(slot, now.rows()));
    }

    public @Nullable Checkpoint checkpointAtOrAfter(long slot) {
        return read(now -> History.checkpointAtOrAfter(slot, now.rows()));
    }

    /** Returns the state at the latest checkpoint, for the caller to close, or null before the first. */
    public @Nullable CheckpointView pinCheckpoint() {
        for (Checkpoint last = lastCheckpoint(); last != null; last = lastCheckpoint()) {
            CheckpointView view = pinCheckpoint(last.slot());
            if (view != null) {
                return view;
            }
        }
        return null;
    }

    /**
     * Returns the state at the checkpoint in this slot, for the caller to close, or null if it is not kept. The last
     * eight are, but of those from before this node started, only the last.
     */
    public @Nullable CheckpointView pinCheckpoint(long slot) {
        return store.pin(slot);
    }

    /** Returns the first slot whose receipts and events are held. */
    public long firstSlot() {
        return read(now -> History.firstSlot(now.rows()));
    }

    /** Forgets the receipts, events and hashes up to the last checkpoint below a slot. Execution goes on meanwhile. */
    public void pruneBelow(long slot) {
        boolean more = true;
        while (more) {
            synchronized (this) {
                more = store.pruneOldest(slot);
            }
            // A monitor is not fair, and a block that waits for it must get its turn.
            LockSupport.parkNanos(1);
        }
    }

    /** Gives the space of what was pruned back to the file system. It may take long, and holds up no block. */
    public void reclaim() {
        store.reclaim();
    }

    /** Applies no block until the state has been replaced. */
    public void suspend() {
        suspended = true;
    }

    public boolean isSuspended() {
        return suspended;
    }

    /** Makes the blocks applied so far survive a power failure. */
    public synchronized void sync() {
        store.sync();
    }

    /**
     * Closes the state, lets the caller put another in its folder, and opens that. Blocks and questions wait meanwhile,
     * and pinned views of the old state fail from then on. After an exception the node must stop.
     *
     * @return false, with nothing done, if execution has already reached the slot of the other state
     */
    public synchronized boolean replaceState(long slot, Runnable swapFolders) {
        if (appliedSlot() >= slot) {
            return false;
        }
        store.close();
        swapFolders.run();
        store = opener.get();
        suspended = false;
        return true;
    }

    /** Visits every key and value of the application as they stand between two blocks. */
    public void forEachValue(BiConsumer<byte[], byte[]> visitor) {
        try (StateStore.Reading now = store.read()) {
            now.rows()
                    .forEach(
                            TableKeys.of(StateKeys.APPLICATION),
                            TableKeys.end(StateKeys.APPLICATION),
                            (key, value) -> visitor.accept(StateKeys.applicationKey(key), value));
        }
    }

    /** Visits the id of every spent transaction whose receipt is held, which in a version 1 network is all of them. */
    public void forEachSpentId(Consumer<Hash> visitor) {
        try (StateStore.Reading now = store.read()) {
            ReceiptLog.forEachSpent(now.rows(), visitor);
        }
    }

    /** Closes the state, but not the chain store. */
    @Override
    public void close() {
        store.close();
    }
}
