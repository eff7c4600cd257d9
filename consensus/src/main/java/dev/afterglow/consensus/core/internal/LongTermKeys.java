package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Signed;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keys that genesis lists, and that sign any number of messages. They have no batches, and need no credentials. */
public abstract class LongTermKeys implements Keys {
    private static final byte[] NOTHING = {};

    private final int self;

    protected LongTermKeys(int self) {
        this.self = self;
    }

    @Override
    public final boolean recognizes(Signed message) {
        return message.signer() == self && findForged(List.of(attest(message))) < 0;
    }

    @Override
    public final boolean holds(int validator, long slot) {
        return true;
    }

    @Override
    public final boolean accept(KeyBatch batch) {
        return false;
    }

    @Override
    public final @Nullable KeyBatch batch(int validator, long index) {
        return null;
    }

    @Override
    public final Attested attest(Signed message) {
        return new Attested(message, NOTHING, NOTHING);
    }

    @Override
    public void forgetBelow(long slot) {
        // Nothing is kept by slot.
    }
}
