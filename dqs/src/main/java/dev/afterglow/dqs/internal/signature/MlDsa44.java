package dev.afterglow.dqs.internal.signature;

import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLDSAPublicKeyParameters;
import org.bouncycastle.crypto.signers.MLDSASigner;

/** An ML-DSA-44 key, in the deterministic variant of FIPS 204. */
public final class MlDsa44 implements ManyTimeKey {
    /** The length of a secret seed. */
    public static final int SEED_BYTES = 32;

    /** The length of a signature. */
    public static final int SIGNATURE_BYTES = 2420;

    /** The length of a public key. */
    public static final int PUBLIC_KEY_BYTES = 1312;

    private final MLDSAPrivateKeyParameters key;

    /** Derives the key of a secret seed. */
    public MlDsa44(byte[] seed) {
        this.key = new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_44, seed);
    }

    @Override
    public byte[] publicKey() {
        return key.getPublicKey();
    }

    @Override
    public byte[] sign(byte[] message) {
        MLDSASigner signer = new MLDSASigner();
        signer.init(true, key);
        signer.update(message, 0, message.length);
        try {
            return signer.generateSignature();
        } catch (CryptoException e) {
            throw new IllegalStateException("ML-DSA signing failed", e);
        }
    }

    /** Tells whether the signature is valid. Any bytes may be given. */
    public static boolean verify(byte[] publicKey, byte[] message, byte[] signature) {
        try {
            MLDSASigner verifier = new MLDSASigner();
            verifier.init(false, new MLDSAPublicKeyParameters(MLDSAParameters.ml_dsa_44, publicKey));
            verifier.update(message, 0, message.length);
            return verifier.verifySignature(signature);
        } catch (RuntimeException malformed) {
            // Bouncy Castle does not promise which exception a malformed key or signature gets.
            return false;
        }
    }
}
