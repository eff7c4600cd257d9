package dev.afterglow.dqs.keys;

import dev.afterglow.dqs.internal.hash.TaggedHash;
import dev.afterglow.dqs.internal.signature.Falcon;
import dev.afterglow.dqs.internal.signature.ManyTimeKey;
import dev.afterglow.dqs.internal.signature.MlDsa44;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One many-time key a validator, which signs a key's domain with the message. Every batch commits to that key. */
final class ManyTimeScheme implements SignatureScheme {
    static final Algorithm FALCON_512 = new Algorithm(
            Falcon.SIGNATURE_BYTES, Falcon.PUBLIC_KEY_BYTES, TaggedHash.FALCON_SEED, 48, Falcon::new, Falcon::verify);
    static final Algorithm ML_DSA_44 = new Algorithm(
            MlDsa44.SIGNATURE_BYTES,
            MlDsa44.PUBLIC_KEY_BYTES,
            TaggedHash.ML_DSA_44_SEED,
            MlDsa44.SEED_BYTES,
            MlDsa44::new,
            MlDsa44::verify);

    private static final byte[] NOTHING = {};

    interface Verifier {
        boolean verify(byte[] publicKey, byte[] message, byte[] signature);
    }

    record Algorithm(
            int signatureBytes,
            int publicKeyBytes,
            TaggedHash seedHash,
            int seedBytes,
            Function<byte[], ManyTimeKey> fromSeed,
            Verifier verifier) {}

    private final Layout layout;
    private final Algorithm algorithm;

    ManyTimeScheme(Layout layout, Algorithm algorithm) {
        this.layout = layout;
        this.algorithm = algorithm;
    }

    @Override
    public int signatureBytes(int type) {
        return algorithm.signatureBytes;
    }

    @Override
    public int credentialPathBytes(KeyType type) {
        return 0;
    }

    @Override
    public int commitmentBytes() {
        return algorithm.publicKeyBytes;
    }

    @Override
    public int publishedBytes() {
        return 0;
    }

    @Override
    public SecretKeys secretKeys(int validator, byte[] seed) {
        byte[] owner = ByteBuffer.allocate(Integer.BYTES).putInt(validator).array();
        return new Secret(
                algorithm.fromSeed.apply(algorithm.seedHash.of(algorithm.seedBytes, seed, layout.scheduleId(), owner)));
    }

    @Override
    public Optional<Batch> open(BatchId id, byte[] commitment, byte[] published) {
        return Optional.of(batchOf(commitment));
    }

    @Override
    public boolean[] verify(List<@Nullable Claim> claims) {
        boolean[] valid = new boolean[claims.size()];
        for (int i = 0; i < valid.length; i++) {
            Claim claim = claims.get(i);
            valid[i] = claim != null && isValid(claim.commitment(), claim.signed());
        }
        return valid;
    }

    private boolean isValid(byte[] publicKey, SignedMessage signed) {
        return algorithm.verifier.verify(publicKey, bind(signed.key(), signed.message()), signed.signature());
    }

    private byte[] bind(KeyId key, byte[] message) {
        return Arrays.concatenate(layout.domain(key), message);
    }

    private static Batch batchOf(byte[] publicKey) {
        return new Batch(publicKey, NOTHING, key -> NOTHING);
    }

    private final class Secret implements SecretKeys {
        private final ManyTimeKey own;

        Secret(ManyTimeKey own) {
            this.own = own;
        }

        @Override
        public Batch generate(long batch, Pause pause) throws InterruptedException {
            pause.take(0);
            return batchOf(own.publicKey());
        }

        @Override
        public boolean isReady(KeyId key) {
            return true;
        }

        @Override
        public void prepare(KeyId key) {
            // All of the work depends on the message.
        }

        @Override
        public byte[] sign(KeyId key, byte[] message) {
            return own.sign(bind(key, message));
        }

        @Override
        public boolean recognizes(SignedMessage signed) {
            return isValid(own.publicKey(), signed);
        }

        @Override
        public void forgetBelow(long slot) {
            // Nothing is kept by slot.
        }
    }
}
