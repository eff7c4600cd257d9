package dev.afterglow.dqs.internal.signature;

import dev.afterglow.dqs.internal.hash.TaggedHash;
import java.util.Arrays;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.pqc.crypto.falcon.FalconKeyGenerationParameters;
import org.bouncycastle.pqc.crypto.falcon.FalconKeyPairGenerator;
import org.bouncycastle.pqc.crypto.falcon.FalconParameters;
import org.bouncycastle.pqc.crypto.falcon.FalconPublicKeyParameters;
import org.bouncycastle.pqc.crypto.falcon.FalconSigner;

/** A Falcon-512 key that follows from a seed and signs deterministically, in Falcon's padded format. Thread-safe. */
public final class Falcon implements ManyTimeKey {
    /** The length of a padded signature. */
    public static final int SIGNATURE_BYTES = 666;

    /** The length of a public key, with its header byte. */
    public static final int PUBLIC_KEY_BYTES = 897;

    private static final byte PUBLIC_KEY_HEADER = 9;

    private final byte[] seed;
    private final AsymmetricCipherKeyPair keys;

    /** Derives the key of a secret seed, which takes some milliseconds. */
    public Falcon(byte[] seed) {
        this.seed = seed.clone();
        FalconKeyPairGenerator generator = new FalconKeyPairGenerator();
        generator.init(new FalconKeyGenerationParameters(new SeededRandom(seed), FalconParameters.falcon_512));
        this.keys = generator.generateKeyPair();
    }

    @Override
    public byte[] publicKey() {
        byte[] encoded = new byte[PUBLIC_KEY_BYTES];
        encoded[0] = PUBLIC_KEY_HEADER;
        System.arraycopy(((FalconPublicKeyParameters) keys.getPublic()).getH(), 0, encoded, 1, PUBLIC_KEY_BYTES - 1);
        return encoded;
    }

    @Override
    public byte[] sign(byte[] message) {
        FalconSigner signer = new FalconSigner();
        SeededRandom random = new SeededRandom(TaggedHash.FALCON_RANDOMNESS.of(64, seed, message));
        signer.init(true, new ParametersWithRandom(keys.getPrivate(), random));
        byte[] signature;
        do {
            signature = signer.generateSignature(message);
        } while (signature.length > SIGNATURE_BYTES);
        return Arrays.copyOf(signature, SIGNATURE_BYTES);
    }

    /** Tells whether the signature is valid. Any bytes may be given. */
    public static boolean verify(byte[] publicKey, byte[] message, byte[] signature) {
        if (signature.length != SIGNATURE_BYTES
                || publicKey.length != PUBLIC_KEY_BYTES
                || publicKey[0] != PUBLIC_KEY_HEADER) {
            return false;
        }
        // The last coefficient ends in a one bit, so all trailing zero bytes are padding.
        int length = signature.length;
        while (length > 0 && signature[length - 1] == 0) {
            length--;
        }
        try {
            FalconSigner verifier = new FalconSigner();
            byte[] h = Arrays.copyOfRange(publicKey, 1, PUBLIC_KEY_BYTES);
            verifier.init(false, new FalconPublicKeyParameters(FalconParameters.falcon_512, h));
            return verifier.verifySignature(message, Arrays.copyOf(signature, length));
        } catch (RuntimeException malformed) {
            // Bouncy Castle does not promise which exception a malformed encoding gets.
            return false;
        }
    }
}
