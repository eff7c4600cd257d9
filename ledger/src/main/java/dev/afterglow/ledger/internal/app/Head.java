package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.app.AppliedBlock.Outcome;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the state stands after a block.
 *
 * @param checkpoint the latest, or null before the first
 */
record Head(
        BlockId block,
        Hash stateHash,
        BlockFacts facts,
        Sets sets,
        @Nullable Checkpoint checkpoint) {
    private static final byte[] HASH_TAG = "state".getBytes(StandardCharsets.US_ASCII);

    /** The state hash starts anew from each checkpoint, so that a node which begins there has the same. */
    static Head at(Checkpoint checkpoint, Sets sets) {
        return new Head(
                checkpoint.block(),
                Hash.of(HASH_TAG, checkpoint.hash().toBytes()),
                new BlockFacts(checkpoint.height(), checkpoint.timeMillis(), checkpoint.epoch()),
                sets,
                checkpoint);
    }

    /** Chains a block's outcomes and changes to the hash before. Reasons are left out, so they may be reworded. */
    static Hash stateHash(Hash before, BlockId block, List<Outcome> outcomes, Changes changes) {
        ByteWriter start = new ByteWriter().bytes(HASH_TAG).hash(before);
        block.write(start);
        start.list(outcomes, (outcome, item) -> item.flag(outcome.receipt().succeeded()));
        MessageDigest digest = Hash.sha512();
        digest.update(start.toBytes());
        changes.forEach((key, value) -> {
            if (StateKeys.isApplication(key)) {
                ByteWriter change =
                        new ByteWriter().sized(StateKeys.applicationKey(key)).flag(value != null);
                digest.update((value == null ? change : change.sized(value)).toBytes());
            }
        });
        return Hash.fromBytes(digest.digest());
    }

    static Head read(ChainSpec spec, Rows rows) {
        Map.Entry<BlockId, Hash> stored = rows.require(Table.HEAD.key(), in -> Map.entry(BlockId.read(in), in.hash()));
        long slot = stored.getKey().slot();
        return new Head(
                stored.getKey(),
                stored.getValue(),
                rows.require(Table.FACTS.key(slot), BlockFacts::read),
                spec.rules().hasCheckpoints() ? ChainRecords.readSets(rows) : Sets.ofGenesis(spec.roster()),
                History.checkpointAtOrBefore(slot, rows));
    }

    /** Returns the first slot that no checkpoint covers. */
    long firstUncoveredSlot() {
        return checkpoint == null ? 0 : checkpoint.slot() + 1;
    }

    boolean isAtCheckpoint() {
        return checkpoint != null && checkpoint.block().equals(block);
    }

    /** Adds to a batch all but the sets, which are state. */
    Batch writeTo(Batch batch) {
        ByteWriter head = new ByteWriter();
        block.write(head);
        if (checkpoint != null && isAtCheckpoint()) {
            batch.put(Table.CHECKPOINTS.key(block.slot()), ByteWriter.encode(checkpoint, Checkpoint::write));
        }
        return batch.put(Table.HEAD.key(), head.hash(stateHash).toBytes())
                .put(Table.HASHES.key(block.slot()), stateHash.toBytes())
                .put(Table.FACTS.key(block.slot()), ByteWriter.encode(facts, BlockFacts::write));
    }
}
