package dev.afterglow.dqs.keys;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Scheme} must supply. Identities, batch encoding, the guard against key reuse and all checks of
 * lengths and ranges are done around it. Implementations are thread-safe.
 */
interface SignatureScheme {
    int signatureBytes(int type);

    int credentialPathBytes(KeyType type);

    int commitmentBytes();

    int publishedBytes();

    SecretKeys secretKeys(int validator, byte[] seed);

    /** Returns a received batch, unless its published keys contradict its commitment. */
    Optional<Batch> open(BatchId id, byte[] commitment, byte[] published);

    /** Tells which claims hold. A null stands for one that was refused already. */
    boolean[] verify(List<@Nullable Claim> claims);

    /**
     * The public side of a batch.
     *
     * @param commitment what the identity signs; with a key's credential path, enough to verify under that key
     * @param published what spares holders of the batch the credential paths
     */
    record Batch(byte[] commitment, byte[] published, Function<KeyId, byte[]> credentialPaths) {}

    /**
     * A well-formed signature and the authentic commitment of its batch.
     *
     * @param published the batch's published keys; if empty, the credential path stands in
     */
    record Claim(SignedMessage signed, byte[] commitment, byte[] published, byte[] credentialPath) {}

    /** Called between small pieces of a long computation, with the share of it that is done. */
    interface Pause {
        void take(double shareDone) throws InterruptedException;
    }

    /** One validator's secret keys. */
    interface SecretKeys {
        Batch generate(long batch, Pause pause) throws InterruptedException;

        /** A scheme whose batches take long can use several threads. */
        default Batch generate(long batch, int threads, Pause pause) throws InterruptedException {
            return generate(batch, pause);
        }

        /** Tells whether signing needs no further call of {@link #generate}. */
        boolean isReady(KeyId key);

        void prepare(KeyId key);

        byte[] sign(KeyId key, byte[] message);

        boolean recognizes(SignedMessage signed);

        void forgetBelow(long slot);
    }
}
