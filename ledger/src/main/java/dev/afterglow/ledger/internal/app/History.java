package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tables.Tables;
import dev.afterglow.ledger.internal.tree.ListTree;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What the state store keeps about past blocks, and how it forgets them. */
final class History {
    private static final int FACTS_PER_WRITE = 4096;

    private History() {}

    static long firstSlot(Rows rows) {
        return Objects.requireNonNullElse(rows.get(Table.FIRST_SLOT.key(), ByteReader::varint), 0L);
    }

    static Batch putFirstSlot(long slot, Batch batch) {
        return batch.put(Table.FIRST_SLOT.key(), new ByteWriter().varint(slot).toBytes());
    }

    static @Nullable Checkpoint checkpointAtOrBefore(long slot, Rows rows) {
        return checkpoint(0, slot, false, rows);
    }

    static @Nullable Checkpoint checkpointAtOrAfter(long slot, Rows rows) {
        return checkpoint(slot, Long.MAX_VALUE, true, rows);
    }

    private static @Nullable Checkpoint checkpoint(long firstSlot, long lastSlot, boolean up, Rows rows) {
        // Starting above what was pruned also spares the scan all that RocksDB has yet to clear away.
        long first = Math.max(firstSlot, Math.max(0, firstSlot(rows) - 1));
        long end = Math.max(-1, Math.min(lastSlot, ByteReader.MAX_SLOT)) + 1;
        Map.Entry<byte[], byte[]> found = rows.first(Table.CHECKPOINTS.key(first), Table.CHECKPOINTS.key(end), up);
        return found == null ? null : rows.decode(found.getValue(), Checkpoint::read);
    }

    static @Nullable ReceiptProof proveReceipt(Hash id, Rows rows) {
        Receipt receipt = ReceiptLog.find(id, rows);
        Checkpoint checkpoint = receipt == null ? null : checkpointAtOrAfter(receipt.slot(), rows);
        if (receipt == null || checkpoint == null) {
            return null;
        }
        Checkpoint previous = checkpointAtOrBefore(receipt.slot() - 1, rows);
        List<Hash> leaves = ReceiptLog.leaves(previous == null ? 0 : previous.slot() + 1, checkpoint.slot(), rows);
        int place = leaves.indexOf(ListTree.leaf(receipt.item(id)));
        if (place < 0) {
            throw rows.damaged("the receipt of " + id + " is not among those of its checkpoint");
        }
        return new ReceiptProof(checkpoint, id, receipt, ListTree.prove(leaves, place));
    }

    /**
     * Adds to a batch the removal of the oldest checkpoint's receipts, if that lies below a slot, and tells whether it
     * does. They go together, since the proof of one needs all. The checkpoint itself goes with the next one's receipts.
     */
    static boolean pruneOldest(long belowSlot, Rows rows, Batch batch) {
        long first = firstSlot(rows);
        Checkpoint oldest = checkpointAtOrAfter(first, rows);
        if (oldest == null || oldest.slot() >= belowSlot) {
            return false;
        }
        rows.forEach(Table.HASHES.key(Math.max(0, first - 1)), Table.HASHES.key(oldest.slot() + 1), (key, hash) -> {
            long slot = Table.slotOf(key);
            if (slot >= first) {
                ReceiptLog.remove(slot, rows, batch);
            }
            if (slot < oldest.slot()) {
                batch.delete(key).delete(Table.FACTS.key(slot));
            }
        });
        batch.delete(Table.CHECKPOINTS.key(Math.max(0, first - 1)));
        putFirstSlot(oldest.slot() + 1, batch);
        return true;
    }

    /** Works out the heights that the first release did not store, from the state hash that it kept for each block. */
    static void addMissingFacts(ChainSpec spec, Tables tables) {
        try (Rows rows = Rows.of(tables)) {
            Map.Entry<byte[], byte[]> known = rows.first(Table.FACTS.key(), Table.FACTS.end(), false);
            var walk = new BiConsumer<byte[], byte[]>() {
                @Nullable
                BlockFacts facts = known == null ? null : rows.decode(known.getValue(), BlockFacts::read);

                Batch batch = new Batch();
                int unwritten;

                @Override
                public void accept(byte[] key, byte[] hash) {
                    long slot = Table.slotOf(key);
                    facts = facts == null ? BlockFacts.ofGenesis(spec) : facts.next(spec, slot, null);
                    batch.put(Table.FACTS.key(slot), ByteWriter.encode(facts, BlockFacts::write));
                    if (++unwritten == FACTS_PER_WRITE) {
                        flush();
                    }
                }

                void flush() {
                    if (unwritten > 0) {
                        tables.write(batch);
                    }
                    batch = new Batch();
                    unwritten = 0;
                }
            };
            long first = known == null ? 0 : Table.slotOf(known.getKey()) + 1;
            rows.forEach(Table.HASHES.key(first), Table.HASHES.end(), walk);
            walk.flush();
        }
    }
}
