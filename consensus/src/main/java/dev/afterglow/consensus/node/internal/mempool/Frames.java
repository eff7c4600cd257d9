package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import java.util.List;

/**
 * The frame that passes transactions on: {@code 64(1) count (length bytes)*}. The link's handshake carries its version.
 */
public final class Frames {
    static final int TRANSACTIONS = Wire.FIRST_NODE_TAG;

    /** Small, since a frame is checked in one go. */
    static final int MAX_TRANSACTIONS = 64;
    /** The tag, the count, and each transaction behind a length of three bytes. */
    static final int MOST_BYTES = 2 + MAX_TRANSACTIONS * (3 + Block.MAX_TRANSACTION_BYTES);

    private Frames() {}

    public static byte[] of(List<byte[]> transactions) {
        ByteWriter out = new ByteWriter().u8(TRANSACTIONS);
        Block.writeTransactions(transactions, out);
        return out.toBytes();
    }

    static List<byte[]> transactions(byte[] frame) {
        return ByteReader.parse(frame, in -> {
            in.u8();
            return in.list(MAX_TRANSACTIONS, item -> item.sized(Block.MAX_TRANSACTION_BYTES));
        });
    }
}
