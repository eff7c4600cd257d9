package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.internal.app.AppliedBlock.Outcome;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.events.LoggedEvent;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.Database;
import dev.afterglow.ledger.internal.store.StoreSpec;
import dev.afterglow.ledger.internal.tables.DiskTables;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tables.Tables;
import dev.afterglow.ledger.internal.tree.ListTree;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The state, its tree, and the receipts and hashes of past blocks. One thread at a time writes, and any reads. A block is
 * one atomic write, which is not synced: what a power failure undoes is executed again from the chain.
 */
final class StateStore implements AutoCloseable {
    /** Signatures come a little after a checkpoint, so the latest proven one is among the last few. */
    private static final int VIEWS_KEPT = 8;

    /** A hold on the store as it stood between two blocks. */
    record Reading(Head head, Rows rows) implements AutoCloseable {
        @Override
        public void close() {
            rows.close();
        }
    }

    private final ChainSpec spec;
    private final Tables tables;
    private final Unrooted unrooted = new Unrooted();
    private final NavigableMap<Long, CheckpointView> views = new ConcurrentSkipListMap<>();
    private volatile Reading latest;

    StateStore(ChainSpec spec, Tables tables) {
        this.spec = spec;
        this.tables = tables;
        Rows rows = Rows.of(tables);
        Head head = Head.read(spec, rows);
        this.latest = new Reading(head, rows);
        Changes undo = unrooted.recover(head.firstUncoveredSlot(), rows);
        if (head.checkpoint() != null) {
            keepView(head.checkpoint(), undo);
        }
    }

    /** Opens the store, or creates it from the genesis settings. */
    static StateStore open(Path folder, ChainSpec spec, Application application, Map<String, String> settings) {
        // First, so that settings which are rejected leave nothing behind.
        FirstState first = Files.exists(folder) ? null : FirstState.of(spec, application, settings);
        Tables tables = openTables(folder, spec, application, new Batch().put(Table.AWAITS_GENESIS.key(), new byte[0]));
        try {
            if (awaitsGenesis(tables)) {
                (first != null ? first : FirstState.of(spec, application, settings)).writeTo(tables);
            }
            if (!spec.rules().hasCheckpoints()) {
                History.addMissingFacts(spec, tables);
            }
            return new StateStore(spec, tables);
        } catch (RuntimeException e) {
            tables.close();
            throw e;
        }
    }

    static DiskTables openTables(Path folder, ChainSpec spec, Application application, Batch initial) {
        return new DiskTables(Database.openOrCreate(
                new StoreSpec(StoreSpec.Type.STATE, folder, spec.network(), "application " + application.name()),
                initial));
    }

    private static boolean awaitsGenesis(Tables tables) {
        try (Rows rows = Rows.of(tables)) {
            return rows.get(Table.AWAITS_GENESIS.key()) != null;
        }
    }

    Head head() {
        return latest.head();
    }

    /** Holds the store as it stands now. */
    Reading read() {
        while (true) {
            Reading now = latest;
            Rows rows = now.rows().share();
            if (rows != null) {
                return new Reading(now.head(), rows);
            }
        }
    }

    /** Returns a view of the checkpoint in this slot, or null if none is kept. */
    @Nullable
    CheckpointView pin(long slot) {
        CheckpointView view = views.get(slot);
        return view == null ? null : view.share();
    }

    /**
     * Stores the block after the head, which has been executed on {@code before}.
     *
     * @param check sees the new head first, and may throw to leave all as it was
     */
    AppliedBlock append(Block block, Reading before, BlockState state, List<Outcome> outcomes, Consumer<Head> check) {
        ChainRules rules = spec.rules();
        Head old = before.head();
        Changes changes = state.overlay.changes();
        Batch batch = new Batch();

        List<Outcome> all = new ArrayList<>(outcomes);
        state.closingReceipts(outcomes.size()).forEach(receipt -> all.add(new Outcome(Hash.ZERO, receipt, false)));
        List<LoggedEvent> events = ReceiptLog.events(all);
        List<Hash> leaves = ReceiptLog.add(block.slot(), all, events, rules.hasCheckpoints(), batch);

        Sets asked = old.sets().withPending(state.pending());
        Sets sets = rules.isLast(block.header()) ? asked.handedOver(rules.epochAfter(block.slot())) : asked;
        ChainRecords.putSets(old.sets(), sets, changes);

        Head head;
        Runnable written = () -> {};
        Checkpoint checkpoint = null;
        if (rules.isCheckpoint(block.header())) {
            checkpoint = checkpoint(block, before, state, leaves, batch);
            head = Head.at(checkpoint, sets);
            written = unrooted::clear;
        } else {
            Hash stateHash = Head.stateHash(old.stateHash(), block.id(), outcomes, changes);
            head = new Head(block.id(), stateHash, state.facts, sets, old.checkpoint());
            if (rules.hasCheckpoints()) {
                written = unrooted.note(block.slot(), state.overlay, batch);
            }
        }
        changes.writeTo(batch);
        check.accept(head);
        tables.write(head.writeTo(batch));
        written.run();
        publish(head);
        return new AppliedBlock(block, head.stateHash(), outcomes, head.facts(), events, checkpoint, sets);
    }

    private Checkpoint checkpoint(Block block, Reading before, BlockState state, List<Hash> ownLeaves, Batch batch) {
        Head old = before.head();
        Changes changes = state.overlay.changes();
        ChainRecords.putTime(state.facts.timeMillis(), changes);
        List<Hash> leaves =
                ReceiptLog.leaves(old.firstUncoveredSlot(), old.block().slot(), before.rows());
        leaves.addAll(ownLeaves);
        List<Hash> fixed = new ArrayList<>(
                List.of(old.sets().current().hash(), old.sets().next().hash()));
        if (spec.rules().isLast(block.header())) {
            fixed.add(state.pending().hash());
        }
        return new Checkpoint(
                spec.network(),
                state.facts.epoch(),
                block.id(),
                state.facts.height(),
                state.facts.timeMillis(),
                unrooted.root(changes, before.rows(), batch),
                ListTree.root(leaves),
                old.checkpoint() == null ? Hash.ZERO : old.checkpoint().hash(),
                fixed);
    }

    /** Removes the oldest checkpoint's receipts if it lies below a slot, and tells whether it did. */
    boolean pruneOldest(long belowSlot) {
        Batch batch = new Batch();
        if (!History.pruneOldest(belowSlot, latest.rows(), batch)) {
            return false;
        }
        tables.write(batch);
        publish(head());
        return true;
    }

    private void publish(Head head) {
        Checkpoint checkpoint = head.checkpoint();
        // Before the head, so that whoever learns of a checkpoint can pin it.
        if (checkpoint != null && !views.containsKey(checkpoint.slot())) {
            keepView(checkpoint, new Changes());
        }
        Reading old = latest;
        latest = new Reading(head, Rows.of(tables));
        old.close();
    }

    private void keepView(Checkpoint checkpoint, Changes undo) {
        views.put(checkpoint.slot(), new CheckpointView(checkpoint, Rows.of(tables), undo));
        if (views.size() > VIEWS_KEPT) {
            views.pollFirstEntry().getValue().close();
        }
    }

    /** Leaves out the tables that grow with the state, since rewriting those would cost as much as the state is large. */
    void reclaim() {
        tables.compact(Table.FACTS.key(), Table.HASHES.end());
        tables.compact(Table.RECEIPT_LEAVES.key(), Table.OUTCOMES.end());
        tables.compact(Table.RECEIPTS.key(), Table.RECEIPTS.end());
    }

    void sync() {
        tables.sync();
    }

    /** Ends every hold too: reading from one then fails. */
    @Override
    public void close() {
        tables.close();
    }
}
