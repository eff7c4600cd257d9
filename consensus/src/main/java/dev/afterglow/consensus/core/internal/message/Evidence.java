package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.List;

/** Two votes of one validator in one slot that no correct validator casts together. */
public record Evidence(long epoch, Attested first, Attested second) {
    private static final int OF_FIRST_EPOCH = 1;

    /** Has the epoch after the format. */
    private static final int OF_LATER_EPOCH = 2;

    public static Evidence read(ByteReader in) {
        boolean later = Wire.requireVersion(in, OF_LATER_EPOCH, "evidence") == OF_LATER_EPOCH;
        long epoch = later ? in.slot() : 0;
        if (later && epoch == 0) {
            throw new MalformedException("evidence of format 2 in epoch 0");
        }
        List<Attested> pair = Attested.readAll(in);
        if (pair.size() != 2) {
            throw new MalformedException("evidence holds two votes, not " + pair.size());
        }
        return new Evidence(epoch, pair.get(0), pair.get(1));
    }

    public void write(ByteWriter out) {
        Attested.writeAll(
                List.of(first, second),
                epoch == 0 ? out.u8(OF_FIRST_EPOCH) : out.u8(OF_LATER_EPOCH).varint(epoch));
    }

    public int validator() {
        return first.message().signer();
    }

    public long slot() {
        return first.message().slot();
    }

    @Override
    public String toString() {
        return first.message().statement() + " and " + second.message();
    }
}
