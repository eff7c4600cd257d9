package dev.afterglow.ledger.internal.checkpoint;

import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * What the members of a checkpoint block's epoch sign once they have executed it.
 *
 * @param height how many blocks the chain has up to this one, the genesis block not counted
 * @param timeMillis the application's time after the block
 * @param receiptsRoot the root of the receipts since the previous checkpoint
 * @param previous the previous checkpoint's hash, or zeros for the first
 * @param sets the hashes of the fixed sets: this run's, the next's, and at a last block the one after
 */
public record Checkpoint(
        Hash network,
        long epoch,
        BlockId block,
        long height,
        long timeMillis,
        Hash stateRoot,
        Hash receiptsRoot,
        Hash previous,
        List<Hash> sets) {
    private static final int VERSION = 1;
    private static final int SETS_WITHIN_A_RUN = 2;
    private static final int SETS_AT_A_LAST_BLOCK = 3;
    private static final byte[] TAG = "afterglow checkpoint".getBytes(StandardCharsets.US_ASCII);

    public Checkpoint {
        sets = List.copyOf(sets);
        if (sets.size() != SETS_WITHIN_A_RUN && sets.size() != SETS_AT_A_LAST_BLOCK) {
            throw new MalformedException("a checkpoint names two or three sets, not " + sets.size());
        }
    }

    public static Checkpoint read(ByteReader in) {
        int version = in.u8();
        if (version != VERSION) {
            throw new MalformedException("a checkpoint of version " + version + "; this release knows " + VERSION);
        }
        return new Checkpoint(
                in.hash(),
                in.slot(),
                BlockId.read(in),
                in.slot(),
                in.slot(),
                in.hash(),
                in.hash(),
                in.hash(),
                in.list(SETS_AT_A_LAST_BLOCK, ByteReader::hash));
    }

    public void write(ByteWriter out) {
        out.u8(VERSION).hash(network).varint(epoch);
        block.write(out);
        out.varint(height).varint(timeMillis).hash(stateRoot).hash(receiptsRoot).hash(previous);
        out.list(sets, (set, item) -> item.hash(set));
    }

    public Hash hash() {
        return Hash.of(TAG, ByteWriter.encode(this, Checkpoint::write));
    }

    public long slot() {
        return block.slot();
    }

    /** Returns the hash of the set whose members sign this checkpoint. */
    public Hash signingSet() {
        return sets.get(0);
    }

    public boolean endsEpoch() {
        return sets.size() == SETS_AT_A_LAST_BLOCK;
    }
}
