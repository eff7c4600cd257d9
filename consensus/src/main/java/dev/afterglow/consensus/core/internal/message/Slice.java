package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;

/**
 * A signed part of a block.
 *
 * @param content transactions, as {@link Block#writeTransactions} writes them if the leader is correct
 */
public record Slice(long slot, int index, boolean last, BlockId parent, byte[] content, byte[] signature) {
    public static final int MOST_PER_BLOCK = 1024;

    /** What is left of 32 full shreds beside the other fields and a signature that keeps to its room. */
    public static final int MAX_CONTENT_BYTES = 28 * 1024;

    /** A longer signature takes its excess from the content. */
    public static final int SIGNATURE_ROOM = 1900;

    private static final byte[] TAG = {'s', 'l', 'i', 'c', 'e'};

    public static Slice unsigned(long slot, int index, boolean last, BlockId parent, byte[] content) {
        return new Slice(slot, index, last, parent, content, new byte[0]);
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
        return new Slice(
                in.slot(),
                in.count(MOST_PER_BLOCK - 1),
                in.flag(),
                BlockId.read(in),
                in.sized(MAX_CONTENT_BYTES),
                in.sized(Signed.MAX_SIGNATURE_BYTES));
    }

    public void write(ByteWriter out) {
        writeHead(out);
        out.sized(content).sized(signature);
    }

    public Slice withSignature(byte[] leaderSignature) {
        return new Slice(slot, index, last, parent, content, leaderSignature);
    }

    /** Returns what the leader signs: a digest of every field but the signature. */
    public Statement statement() {
        return new Statement(Kind.SLICE, slot, index, Hash.of(TAG, ByteWriter.encode(this, Slice::writeHead), content));
    }

    private void writeHead(ByteWriter out) {
        parent.write(out.varint(slot).varint(index).flag(last));
    }
}
