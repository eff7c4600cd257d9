package dev.afterglow.dqs.keys;

import dev.afterglow.dqs.internal.hash.TaggedHash;
import dev.afterglow.dqs.internal.signature.Falcon;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One Falcon-512 key a validator, which signs a key's domain with the message. Every batch commits to that key. */
final class FalconScheme implements SignatureScheme {
    private static final byte[] NOTHING = {};

    private final Layout layout;

    FalconScheme(Layout layout) {
        this.layout = layout;
    }

    @Override
    public int signatureBytes(int type) {
        return Falcon.SIGNATURE_BYTES;
    }

    @Override
    public int credentialPathBytes(KeyType type) {
        return 0;
    }

    @Override
    public int commitmentBytes() {
        return Falcon.PUBLIC_KEY_BYTES;
    }

    @Override
    public int publishedBytes() {
        return 0;
    }

    @Override
    public SecretKeys secretKeys(int validator, byte[] seed) {
        byte[] owner = ByteBuffer.allocate(Integer.BYTES).putInt(validator).array();
        return new Secret(new Falcon(TaggedHash.FALCON_SEED.of(48, seed, layout.scheduleId(), owner)));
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
        return Falcon.verify(publicKey, bind(signed.key(), signed.message()), signed.signature());
    }

    private byte[] bind(KeyId key, byte[] message) {
        return Arrays.concatenate(layout.domain(key), message);
    }

    private static Batch batchOf(byte[] publicKey) {
        return new Batch(publicKey, NOTHING, key -> NOTHING);
    }

    private final class Secret implements SecretKeys {
        private final Falcon falcon;

        Secret(Falcon falcon) {
            this.falcon = falcon;
        }

        @Override
        public Batch generate(long batch, Pause pause) throws InterruptedException {
            pause.take(0);
            return batchOf(falcon.publicKey());
        }

        @Override
        public boolean isReady(KeyId key) {
            return true;
        }

        @Override
        public void prepare(KeyId key) {
            // All of Falcon's work depends on the message.
        }

        @Override
        public byte[] sign(KeyId key, byte[] message) {
            return falcon.sign(bind(key, message));
        }

        @Override
        public boolean recognizes(SignedMessage signed) {
            return isValid(falcon.publicKey(), signed);
        }

        @Override
        public void forgetBelow(long slot) {
            // Nothing is kept by slot.
        }
    }
}
