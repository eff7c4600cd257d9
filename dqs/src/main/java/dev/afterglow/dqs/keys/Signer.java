package dev.afterglow.dqs.keys;

import dev.afterglow.dqs.internal.hash.TaggedHash;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * One validator's secret keys. Thread-safe: one thread may generate and prepare keys while another signs.
 *
 * <p><b>A one-time key that signs two messages can be forged.</b> This object refuses to do so, but remembers nothing
 * across a restart. Record each key and message durably before its signature leaves the process.
 */
public final class Signer {
    private final KeySchedule schedule;
    private final int validator;
    private final Identity identity;
    private final SignatureScheme.SecretKeys keys;
    /** By slot, the digest of what each key has signed. Guards itself and {@link #floor}. */
    private final NavigableMap<Long, Map<KeyId, byte[]>> used = new TreeMap<>();

    private long floor;

    /** Lets a caller pace the generation of a batch. */
    @FunctionalInterface
    public interface Pacer {
        /** Called on the generating thread about once for each millisecond of work. It may sleep. */
        void betweenPieces() throws InterruptedException;
    }

    /** A {@link Pacer} that is told how far the batch is. */
    @FunctionalInterface
    public interface Progress {
        /** Called as {@link Pacer#betweenPieces} is, with the share of the batch that is done, from 0 to 1. */
        void reached(double shareDone) throws InterruptedException;
    }

    /** Makes the signer of validator number {@code validator}, whose keys all follow from its identity's seed. */
    public Signer(KeySchedule schedule, int validator, Identity identity) {
        if (validator < 0) {
            throw new IllegalArgumentException("there is no validator " + validator);
        }
        this.schedule = schedule;
        this.validator = validator;
        this.identity = identity;
        this.keys = schedule.signatures().secretKeys(validator, identity.seed());
    }

    /** Returns the schedule of these keys. */
    public KeySchedule schedule() {
        return schedule;
    }

    /** Returns the number of the validator that signs. */
    public int validator() {
        return validator;
    }

    /** Returns an encoded batch for {@link Keyring#accept}, at full speed. */
    public byte[] generate(long batch) throws InterruptedException {
        return generate(batch, () -> {});
    }

    /**
     * Returns an encoded batch for {@link Keyring#accept}: the same bytes every time, and quickly after the first.
     *
     * @throws InterruptedException if the thread is interrupted; the work done so far is lost
     */
    public byte[] generate(long batch, Pacer pacer) throws InterruptedException {
        return generate(batch, 1, shareDone -> pacer.betweenPieces());
    }

    /**
     * As {@link #generate(long, Pacer)}, on up to this many threads. Only the calling thread reports its progress, so a batch that is to be paced takes one.
     */
    public byte[] generate(long batch, int threads, Progress progress) throws InterruptedException {
        if (batch < 0 || batch >= schedule.batchOf(Long.MAX_VALUE)) {
            throw new IllegalArgumentException("there is no batch " + batch);
        }
        SignatureScheme.Batch generated = keys.generate(batch, threads, shareDone -> {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            progress.reached(shareDone);
        });
        return schedule.format().encode(new BatchId(validator, batch), generated, identity);
    }

    /** Tells whether {@link #sign} would be quick. A key that needs a Merkle path is ready once its batch is made. */
    public boolean isReady(KeyId key) {
        return keys.isReady(requireOwn(key));
    }

    /**
     * Does now what work of signing does not depend on the message. The result takes up to 144 KiB until the key signs
     * or is forgotten; with 256 keys waiting, this does nothing.
     */
    public void prepare(KeyId key) {
        keys.prepare(requireOwn(key));
    }

    /**
     * Returns the signature, of exactly {@link KeySchedule#signatureBytes} bytes. Signing the same message again gives
     * the same bytes. If the key is not {@linkplain #isReady ready}, this first generates its batch.
     *
     * @param message must be empty for a {@link KeyType.Kind#PREIMAGE} type, in every scheme
     * @throws IllegalArgumentException if this validator has no such key, or the key cannot sign such a message
     * @throws IllegalStateException if the key has signed another message, or its slot is forgotten
     */
    public byte[] sign(KeyId key, byte[] message) {
        if (!schedule.layout().canSign(requireOwn(key), message)) {
            throw new IllegalArgumentException(key + " is of a preimage type, which signs only the empty message");
        }
        markUsed(key, TaggedHash.MESSAGE.of(32, message));
        return keys.sign(key, message);
    }

    /**
     * Tells whether this is a valid signature of ours, in any slot, forgotten or not yet generated. A Merkle path is
     * not checked: the rest already shows that the key was used. Any bytes may be given.
     */
    public boolean recognizes(SignedMessage signed) {
        return signed.key().validator() == validator && schedule.isWellFormed(signed) && keys.recognizes(signed);
    }

    /** Frees what is kept for slots below this one, and refuses from now on to sign in them. */
    public void forgetBelow(long slot) {
        synchronized (used) {
            floor = Math.max(floor, slot);
            used.headMap(floor).clear();
        }
        keys.forgetBelow(slot);
    }

    private void markUsed(KeyId key, byte[] digest) {
        synchronized (used) {
            if (key.slot() < floor) {
                throw new IllegalStateException("refusing to sign with " + key + ": slots below " + floor
                        + " are forgotten, so it may have been used");
            }
            byte[] earlier =
                    used.computeIfAbsent(key.slot(), slot -> new HashMap<>()).putIfAbsent(key, digest);
            if (earlier != null && !Arrays.equals(earlier, digest)) {
                throw new IllegalStateException("refusing to sign a second message with " + key);
            }
        }
    }

    private KeyId requireOwn(KeyId key) {
        if (key.validator() != validator || !schedule.contains(key)) {
            throw new IllegalArgumentException("validator " + validator + " does not have " + key);
        }
        return key;
    }
}
