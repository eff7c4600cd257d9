package dev.afterglow.testnet.internal.sim;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Passes every call on, for subclasses that watch or alter a few. */
public abstract class ForwardingKeys implements Keys {
    private final Keys keys;

    protected ForwardingKeys(Keys keys) {
        this.keys = keys;
    }

    @Override
    public byte[] sign(Statement statement) {
        return keys.sign(statement);
    }

    @Override
    public boolean recognizes(Signed message) {
        return keys.recognizes(message);
    }

    @Override
    public boolean holds(int validator, long slot) {
        return keys.holds(validator, slot);
    }

    @Override
    public boolean accept(KeyBatch batch) {
        return keys.accept(batch);
    }

    @Override
    public @Nullable KeyBatch batch(int validator, long index) {
        return keys.batch(validator, index);
    }

    @Override
    public boolean[] verify(List<Signed> messages) {
        return keys.verify(messages);
    }

    @Override
    public int sliceContentBytes() {
        return keys.sliceContentBytes();
    }

    @Override
    public boolean verifiesAsOne() {
        return keys.verifiesAsOne();
    }

    @Override
    public byte[] aggregate(List<Signed> votes) {
        return keys.aggregate(votes);
    }

    @Override
    public boolean isSigned(SignedCertificate certificate) {
        return keys.isSigned(certificate);
    }

    @Override
    public long nanosPerVerification() {
        return keys.nanosPerVerification();
    }

    @Override
    public Attested attest(Signed message) {
        return keys.attest(message);
    }

    @Override
    public int findForged(List<Attested> messages) {
        return keys.findForged(messages);
    }

    @Override
    public void forgetBelow(long slot) {
        keys.forgetBelow(slot);
    }
}
