package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.genesis.GenesisVerifier;
import dev.afterglow.consensus.node.internal.genesis.KeyLayout;
import dev.afterglow.dqs.keys.BatchId;
import dev.afterglow.dqs.keys.Credential;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.Keyring;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.dqs.keys.SignedMessage;
import dev.afterglow.dqs.keys.Signer;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The core's keys, on real signatures. {@link #generate} and {@link #prepare} may run on another thread. */
public final class ScheduledKeys implements Keys {
    /** Fewer signatures than this are not worth another thread's wake-up. */
    private static final int LEAST_PER_THREAD = 4;

    /** One of a batch, at w = 256 on the native kernel with SHA instructions. */
    private static final long TYPICAL_VERIFICATION_NANOS = 75_000;

    private final int self;
    private final Signer signer;
    private final Keyring keyring;
    private final GenesisVerifier verifier;
    private final int threads;

    /** Makes keys that verify large batches on up to {@code threads} threads. */
    public ScheduledKeys(
            KeySchedule schedule, List<PublicIdentity> identities, int self, Identity identity, int threads) {
        this.self = self;
        this.signer = new Signer(schedule, self, identity);
        this.keyring = new Keyring(schedule, identities);
        this.verifier = new GenesisVerifier(schedule, identities);
        this.threads = threads;
    }

    public KeyBatch generate(long index, Signer.Pacer pacer) throws InterruptedException {
        return new KeyBatch(self, index, signer.generate(index, pacer));
    }

    KeyBatch generate(long index, int threads, Signer.Progress progress) throws InterruptedException {
        return new KeyBatch(self, index, signer.generate(index, threads, progress));
    }

    /** Does ahead of time what it can toward signing with the first key of this kind in this slot. */
    public void prepare(Kind kind, long slot) {
        signer.prepare(new KeyId(self, slot, kind.ordinal(), 0));
    }

    @Override
    public byte[] sign(Statement statement) {
        return signer.sign(KeyLayout.keyOf(self, statement), KeyLayout.messageOf(statement));
    }

    @Override
    public boolean recognizes(Signed message) {
        return signer.recognizes(KeyLayout.toKeyLayer(message));
    }

    @Override
    public boolean holds(int validator, long slot) {
        return keyring.holds(validator, slot);
    }

    @Override
    public boolean accept(KeyBatch batch) {
        return BatchId.peek(batch.bytes()).equals(Optional.of(new BatchId(batch.validator(), batch.index())))
                && keyring.accept(batch.bytes()) == Keyring.Outcome.NEW;
    }

    @Override
    public @Nullable KeyBatch batch(int validator, long index) {
        return keyring.encoded(new BatchId(validator, index))
                .map(bytes -> new KeyBatch(validator, index, bytes))
                .orElse(null);
    }

    @Override
    public boolean[] verify(List<Signed> messages) {
        List<SignedMessage> signed = new ArrayList<>(messages.size());
        int costly = 0;
        for (Signed message : messages) {
            signed.add(KeyLayout.toKeyLayer(message));
            costly += message.signature().length > Hash.BYTES ? 1 : 0;
        }
        int parts = Math.min(threads, costly / LEAST_PER_THREAD);
        if (parts <= 1) {
            return keyring.verifyAll(signed);
        }
        boolean[] valid = new boolean[signed.size()];
        IntStream.range(0, parts).parallel().forEach(part -> {
            int from = part * valid.length / parts;
            int to = (part + 1) * valid.length / parts;
            System.arraycopy(keyring.verifyAll(signed.subList(from, to)), 0, valid, from, to - from);
        });
        return valid;
    }

    @Override
    public int sliceContentBytes() {
        int excess = signer.schedule().signatureBytes(Kind.SLICE.ordinal()) - Slice.SIGNATURE_ROOM;
        return Slice.MAX_CONTENT_BYTES - Math.max(0, excess);
    }

    @Override
    public long nanosPerVerification() {
        return TYPICAL_VERIFICATION_NANOS / threads;
    }

    @Override
    public Attested attest(Signed message) {
        Credential credential = keyring.credential(KeyLayout.keyOf(message.signer(), message.statement()))
                .orElseThrow(() -> new AssertionError("no batch behind the verified " + message));
        return new Attested(message, credential.path(), credential.batchSignature());
    }

    @Override
    public int findForged(List<Attested> messages) {
        return verifier.findForged(messages);
    }

    @Override
    public void forgetBelow(long slot) {
        signer.forgetBelow(slot);
        keyring.forgetBelow(slot);
    }
}
