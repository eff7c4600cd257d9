package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;

/** A statement with a signature that may not have been verified yet. */
public record Signed(int signer, Statement statement, byte[] signature) implements Datagram {
    /** The longest signature of any scheme that a node runs, which is ML-DSA-44's. */
    public static final int MAX_SIGNATURE_BYTES = 2420;

    /** The most validators that any format can name. */
    public static final int MAX_VALIDATORS = 1 << 16;

    public static Signed read(ByteReader in) {
        return new Signed(in.count(MAX_VALIDATORS - 1), Statement.read(in), in.sized(MAX_SIGNATURE_BYTES));
    }

    public void write(ByteWriter out) {
        statement.write(out.varint(signer));
        out.sized(signature);
    }

    public Kind kind() {
        return statement.kind();
    }

    @Override
    public long slot() {
        return statement.slot();
    }

    @Override
    public String toString() {
        return statement + " by v" + signer;
    }
}
