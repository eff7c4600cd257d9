package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.app.AppliedBlock.Outcome;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.events.EventIndex;
import dev.afterglow.ledger.internal.events.EventPosition;
import dev.afterglow.ledger.internal.events.LoggedEvent;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tree.ListTree;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The receipts in the state store. Each lies whole under its place in the chain, and a transaction's id leads to the
 * summary of its latest. Events from a block's end are receipts with an id of zeros.
 */
final class ReceiptLog {
    private ReceiptLog() {}

    /** Adds one block's receipts and indexes their events. Returns their leaves if {@code certified}, and else none. */
    static List<Hash> add(long slot, List<Outcome> outcomes, List<LoggedEvent> events, boolean certified, Batch batch) {
        List<Hash> leaves = new ArrayList<>();
        for (Outcome outcome : outcomes) {
            Receipt receipt = outcome.receipt();
            byte[] item = receipt.item(outcome.id());
            batch.put(key(slot, receipt.index()), item);
            if (!outcome.replay() && !outcome.id().equals(Hash.ZERO)) {
                batch.put(key(outcome.id()), ByteWriter.encode(receipt, Receipt::writeSummary));
            }
            if (certified) {
                leaves.add(ListTree.leaf(item));
            }
        }
        if (!leaves.isEmpty()) {
            batch.put(
                    Table.RECEIPT_LEAVES.key(slot),
                    new ByteWriter().list(leaves, (leaf, out) -> out.hash(leaf)).toBytes());
        }
        EventIndex.add(slot, events, batch);
        return leaves;
    }

    /** Undoes {@link #add}, except for an id that a later block has taken over. */
    static void remove(long slot, Rows rows, Batch batch) {
        List<Outcome> outcomes = new ArrayList<>();
        rows.forEach(Table.OUTCOMES.key(slot), Table.OUTCOMES.key(slot + 1), (key, item) -> {
            Outcome outcome = rows.decode(item, ReceiptLog::read);
            Receipt latest = rows.get(key(outcome.id()), Receipt::readSummary);
            if (latest != null && latest.slot() == slot) {
                batch.delete(key(outcome.id()));
            }
            batch.delete(key);
            outcomes.add(outcome);
        });
        if (!outcomes.isEmpty()) {
            batch.delete(Table.RECEIPT_LEAVES.key(slot));
            EventIndex.remove(slot, events(outcomes), batch);
        }
    }

    static @Nullable Receipt find(Hash id, Rows rows) {
        Receipt summary = rows.get(key(id), Receipt::readSummary);
        if (summary == null) {
            return null;
        }
        // The first release stored the summary alone.
        Outcome whole = rows.get(key(summary.slot(), summary.index()), ReceiptLog::read);
        return whole == null ? summary : whole.receipt().withReason(summary.reason());
    }

    static void forEachSpent(Rows rows, Consumer<Hash> visitor) {
        rows.forEach(Table.RECEIPTS.key(), Table.RECEIPTS.end(), (key, summary) -> {
            Hash id = Hash.fromBytes(Arrays.copyOfRange(key, 1, key.length));
            if (Objects.requireNonNull(find(id, rows)).spent()) {
                visitor.accept(id);
            }
        });
    }

    /** Returns the leaves of the blocks from one slot to another, both included. */
    static List<Hash> leaves(long firstSlot, long lastSlot, Rows rows) {
        List<Hash> leaves = new ArrayList<>();
        rows.forEach(
                Table.RECEIPT_LEAVES.key(firstSlot),
                Table.RECEIPT_LEAVES.key(lastSlot + 1),
                (key, block) -> leaves.addAll(rows.decode(block, in -> in.list(Integer.MAX_VALUE, ByteReader::hash))));
        return leaves;
    }

    static List<LoggedEvent> events(long slot, int index, Rows rows) {
        return events(List.of(rows.require(key(slot, index), ReceiptLog::read)));
    }

    static List<LoggedEvent> events(List<Outcome> outcomes) {
        List<LoggedEvent> events = new ArrayList<>();
        for (Outcome outcome : outcomes) {
            Receipt receipt = outcome.receipt();
            Hash transaction = outcome.id().equals(Hash.ZERO) ? null : outcome.id();
            for (int number = 0; number < receipt.events().size(); number++) {
                EventPosition position = new EventPosition(receipt.slot(), receipt.index(), number);
                events.add(
                        new LoggedEvent(position, transaction, receipt.events().get(number)));
            }
        }
        return Collections.unmodifiableList(events);
    }

    private static Outcome read(ByteReader in) {
        return new Outcome(in.hash(), Receipt.read(in), false);
    }

    private static byte[] key(Hash id) {
        return Table.RECEIPTS.key(id.toBytes());
    }

    private static byte[] key(long slot, int index) {
        return Table.OUTCOMES.key(ByteBuffer.allocate(Long.BYTES + Integer.BYTES)
                .putLong(slot)
                .putInt(index)
                .array());
    }
}
