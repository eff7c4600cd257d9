package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A signed part of a block.
 *
 * @param content transactions, as {@link Block#writeTransactions} writes them if the leader is correct
 * @param stamp the block's epoch and time, which only a last slice has, and none in version 1
 */
public record Slice(
        long slot,
        int index,
        boolean last,
        BlockId parent,
        @Nullable Stamp stamp,
        byte[] content,
        byte[] signature) {
    public static final int MOST_PER_BLOCK = 1024;

    /** What is left of 32 full shreds beside the other fields and a signature that keeps to its room. */
    public static final int MAX_CONTENT_BYTES = 28 * 1024;

    /** A longer signature takes its excess from the content. */
    public static final int SIGNATURE_ROOM = 1900;

    private static final byte[] TAG = {'s', 'l', 'i', 'c', 'e'};

    /** In place of the flag of a last slice, when a stamp follows the parent. */
    private static final int STAMPED = 2;

    public static Slice unsigned(long slot, int index, boolean last, BlockId parent, byte[] content) {
        return new Slice(slot, index, last, parent, null, content, new byte[0]);
    }

    /** Returns how many slices it takes, at the least, to carry these transactions in their order. */
    public static int fewestFor(List<byte[]> transactions) {
        int slices = 1;
        int count = 0;
        int bytes = 0;
        for (byte[] transaction : transactions) {
            int more = ByteWriter.varintBytes(transaction.length) + transaction.length;
            if (ByteWriter.varintBytes(count + 1) + bytes + more > MAX_CONTENT_BYTES) {
                slices++;
                count = 0;
                bytes = 0;
            }
            count++;
            bytes += more;
        }
        return slices;
    }

    public static Slice read(ByteReader in) {
        long slot = in.slot();
        int index = in.count(MOST_PER_BLOCK - 1);
        int ending = in.count(STAMPED);
        return new Slice(
                slot,
                index,
                ending > 0,
                BlockId.read(in),
                ending == STAMPED ? Stamp.read(in) : null,
                in.sized(MAX_CONTENT_BYTES),
                in.sized(Signed.MAX_SIGNATURE_BYTES));
    }

    public void write(ByteWriter out) {
        writeHead(out);
        out.sized(content).sized(signature);
    }

    public Slice withSignature(byte[] leaderSignature) {
        return new Slice(slot, index, last, parent, stamp, content, leaderSignature);
    }

    /** Returns this with its block's stamp if it is the last slice, and otherwise as it is. */
    public Slice withStamp(@Nullable Stamp blockStamp) {
        return last ? new Slice(slot, index, true, parent, blockStamp, content, signature) : this;
    }

    /** Returns what the leader signs: a digest of every field but the signature. */
    public Statement statement() {
        return new Statement(Kind.SLICE, slot, index, Hash.of(TAG, ByteWriter.encode(this, Slice::writeHead), content));
    }

    private void writeHead(ByteWriter out) {
        out.varint(slot).varint(index);
        if (stamp == null) {
            parent.write(out.flag(last));
        } else {
            parent.write(out.u8(STAMPED));
            stamp.write(out);
        }
    }
}
