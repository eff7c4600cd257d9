package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLDSAPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.prng.FixedSecureRandom;
import org.bouncycastle.crypto.signers.MLDSASigner;
import org.bouncycastle.pqc.crypto.falcon.FalconKeyGenerationParameters;
import org.bouncycastle.pqc.crypto.falcon.FalconKeyPairGenerator;
import org.bouncycastle.pqc.crypto.falcon.FalconParameters;
import org.bouncycastle.pqc.crypto.falcon.FalconPrivateKeyParameters;
import org.bouncycastle.pqc.crypto.falcon.FalconPublicKeyParameters;
import org.bouncycastle.pqc.crypto.falcon.FalconSigner;

/** The signature schemes of accounts. */
public enum KeyScheme {
    /** FIPS 204. The secret is the standard's 32-byte seed. */
    ML_DSA_44("ml-dsa-44", 1, 1312, 12_600) {
        @Override
        byte[] secretFrom(byte[] entropy) {
            return Arrays.copyOf(entropy, 32);
        }

        @Override
        Pair expand(byte[] secret) {
            MLDSAPrivateKeyParameters key = new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_44, secret);
            return new Pair(key, key.getPublicKey());
        }

        @Override
        byte[] sign(CipherParameters privateKey, byte[] message) {
            MLDSASigner signer = new MLDSASigner();
            // With randomness, as Falcon has: else two equal payments at once would be one transaction, and pay once.
            signer.init(true, new ParametersWithRandom(privateKey));
            signer.update(message, 0, message.length);
            try {
                return signer.generateSignature();
            } catch (CryptoException e) {
                throw new IllegalStateException("ML-DSA could not sign", e);
            }
        }

        @Override
        boolean verifyWellFormed(byte[] publicKey, byte[] message, byte[] signature) {
            MLDSASigner verifier = new MLDSASigner();
            verifier.init(false, new MLDSAPublicKeyParameters(MLDSAParameters.ml_dsa_44, publicKey));
            verifier.update(message, 0, message.length);
            return verifier.verifySignature(signature);
        }
    },

    /**
     * Smaller and quicker to verify. The secret is the whole key (f, g, F, h), as no standard fixes the way there from a
     * seed, and a key file must outlive a change in the library.
     */
    FALCON_512("falcon-512", 2, 896, 14_700) {
        @Override
        byte[] secretFrom(byte[] entropy) {
            FalconKeyPairGenerator generator = new FalconKeyPairGenerator();
            generator.init(
                    new FalconKeyGenerationParameters(new FixedSecureRandom(entropy), FalconParameters.falcon_512));
            FalconPrivateKeyParameters key =
                    (FalconPrivateKeyParameters) generator.generateKeyPair().getPrivate();
            return org.bouncycastle.util.Arrays.concatenate(key.getEncoded(), key.getPublicKey());
        }

        @Override
        Pair expand(byte[] secret) {
            FalconPrivateKeyParameters key = ByteReader.parse(
                    secret,
                    in -> new FalconPrivateKeyParameters(
                            FalconParameters.falcon_512, in.bytes(384), in.bytes(384), in.bytes(512), in.bytes(896)));
            return new Pair(key, key.getPublicKey());
        }

        @Override
        byte[] sign(CipherParameters privateKey, byte[] message) {
            FalconSigner signer = new FalconSigner();
            signer.init(true, privateKey);
            return signer.generateSignature(message);
        }

        @Override
        boolean verifyWellFormed(byte[] publicKey, byte[] message, byte[] signature) {
            FalconSigner verifier = new FalconSigner();
            verifier.init(false, new FalconPublicKeyParameters(FalconParameters.falcon_512, publicKey));
            return verifier.verifySignature(message, signature);
        }
    };

    record Pair(CipherParameters privateKey, byte[] publicKey) {}

    private final String label;
    private final byte code;
    private final int publicKeyBytes;
    private final int maxPayloadBytes;

    KeyScheme(String label, int code, int publicKeyBytes, int maxPayloadBytes) {
        this.label = label;
        this.code = (byte) code;
        this.publicKeyBytes = publicKeyBytes;
        this.maxPayloadBytes = maxPayloadBytes;
    }

    /** Returns the longest payload that fits a transaction together with this scheme's key and signature. */
    public int maxPayloadBytes() {
        return maxPayloadBytes;
    }

    /** Finds a scheme by its name, in either case; throws {@link IllegalArgumentException} for an unknown one. */
    public static KeyScheme named(String name) {
        for (KeyScheme scheme : values()) {
            if (scheme.label.equalsIgnoreCase(name)) {
                return scheme;
            }
        }
        throw new IllegalArgumentException("unknown key scheme '" + name + "'; use " + FALCON_512 + " or " + ML_DSA_44);
    }

    static KeyScheme read(ByteReader in) {
        int code = in.u8();
        for (KeyScheme scheme : values()) {
            if (scheme.code == code) {
                return scheme;
            }
        }
        throw new MalformedException("unknown key scheme " + code);
    }

    byte code() {
        return code;
    }

    int publicKeyBytes() {
        return publicKeyBytes;
    }

    byte[] deriveSecret(byte[] seed) {
        MessageDigest digest = Hash.sha512();
        digest.update(("afterglow wallet " + label).getBytes(StandardCharsets.US_ASCII));
        return secretFrom(digest.digest(seed));
    }

    boolean verify(byte[] publicKey, byte[] message, byte[] signature) {
        try {
            return verifyWellFormed(publicKey, message, signature);
        } catch (RuntimeException e) {
            // The library throws on some malformed keys and signatures, rather than answer no.
            return false;
        }
    }

    abstract byte[] secretFrom(byte[] entropy);

    abstract Pair expand(byte[] secret);

    abstract byte[] sign(CipherParameters privateKey, byte[] message);

    abstract boolean verifyWellFormed(byte[] publicKey, byte[] message, byte[] signature);

    @Override
    public String toString() {
        return label;
    }
}
