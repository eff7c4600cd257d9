package dev.afterglow.ledger.internal.chain;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** All that a block's hash covers, with the transactions reduced to a hash of their own. */
public record BlockHeader(
        long slot,
        BlockId parent,
        Hash contentHash,
        @Nullable Stamp stamp) {
    private static final byte[] TAG = "block".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] STAMPED_TAG = "stamped block".getBytes(StandardCharsets.US_ASCII);

    public static BlockHeader read(ByteReader in) {
        Stamp stamp = Stamp.readPrefix(in);
        return new BlockHeader(in.slot(), BlockId.read(in), in.hash(), stamp);
    }

    public void write(ByteWriter out) {
        Stamp.writePrefix(stamp, out);
        out.varint(slot);
        parent.write(out);
        out.hash(contentHash);
    }

    /** Returns the number of the run that made this block, which is 0 if it has no stamp. */
    public long epoch() {
        return stamp == null ? 0 : stamp.epoch();
    }

    /** Hashes this header. */
    public BlockId id() {
        byte[] tag = stamp == null ? TAG : STAMPED_TAG;
        byte[] stamped = stamp == null ? new byte[0] : pair(stamp.epoch(), stamp.timeMillis());
        byte[] slots = pair(slot, parent.slot());
        return new BlockId(slot, Hash.of(tag, stamped, slots, parent.hash().toBytes(), contentHash.toBytes()));
    }

    private static byte[] pair(long first, long second) {
        return ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(first)
                .putLong(second)
                .array();
    }
}
