package dev.afterglow.consensus.node.internal.baseline;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import supranational.blst.P1;
import supranational.blst.P1_Affine;
import supranational.blst.P2;
import supranational.blst.P2_Affine;
import supranational.blst.Pairing;
import supranational.blst.SecretKey;
import supranational.blst.blst;

/**
 * BLS12-381 from blst, with signatures in the small group and proofs of possession, as in the IETF's BLS signature
 * draft. It is not post-quantum. This is the only class that touches the native library. All values are immutable.
 */
public final class Bls {
    public static final int SIGNATURE_BYTES = 48;
    public static final int PUBLIC_KEY_BYTES = 96;

    private static final String SIGNING = "BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_";
    private static final String POSSESSION = "BLS_POP_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_";

    /** The first bit of a point's encoding. Without it blst expects twice the bytes. */
    private static final int COMPRESSED = 0x80;

    /** Why the native library did not load, if it did not. */
    private static final @Nullable String LOAD_FAILURE = load();

    private Bls() {}

    /** A secret key. */
    public static final class Secret {
        private final SecretKey key;

        /** Derives the key from at least 32 secret bytes. */
        public Secret(byte[] seed) {
            requireLibrary();
            key = new SecretKey();
            key.keygen(seed, "afterglow votes");
        }

        public byte[] publicKey() {
            return new P2(key).compress();
        }

        /** Returns a signature on the public key, which nobody can make for a key computed from others' keys. */
        public byte[] proofOfPossession() {
            return sign(publicKey(), POSSESSION);
        }

        public byte[] sign(byte[] message) {
            return sign(message, SIGNING);
        }

        private byte[] sign(byte[] message, String domain) {
            return new P1().hash_to(message, domain).sign_with(key).compress();
        }
    }

    /** A public key whose owner has proved to hold its secret, so that it is safe to add to others. */
    public static final class PublicKey {
        private final P2_Affine point;

        private PublicKey(P2_Affine point) {
            this.point = point;
        }

        /** Returns null unless the bytes are a valid key and the proof is its own. */
        public static @Nullable PublicKey proven(byte[] encoded, byte[] proofOfPossession) {
            requireLibrary();
            P2_Affine point = decode(encoded, PUBLIC_KEY_BYTES, P2_Affine::new);
            Signature proof = Signature.decode(proofOfPossession);
            if (point == null || point.is_inf() || !point.in_group() || proof == null) {
                return null;
            }
            PublicKey key = new PublicKey(point);
            return verify(proof, List.of(new Claim(encoded, List.of(key))), POSSESSION) ? key : null;
        }
    }

    /** A point on the curve. Whether it lies in the right group is checked on verification, and so once for a sum. */
    public static final class Signature {
        private final P1_Affine point;

        private Signature(P1_Affine point) {
            this.point = point;
        }

        /** Returns null if the bytes are no point. */
        public static @Nullable Signature decode(byte[] encoded) {
            requireLibrary();
            P1_Affine point = Bls.decode(encoded, SIGNATURE_BYTES, P1_Affine::new);
            return point == null ? null : new Signature(point);
        }

        public static Signature sum(List<Signature> signatures) {
            P1 sum = new P1();
            signatures.forEach(signature -> sum.add(signature.point));
            return new Signature(sum.to_affine());
        }

        public byte[] encoded() {
            return point.compress();
        }
    }

    /** That all these signed this message. */
    public record Claim(byte[] message, List<PublicKey> signers) {}

    /** Throws an {@link InputException} that says why, unless BLS can run on this machine. */
    public static void requireLibrary() {
        if (LOAD_FAILURE != null) {
            throw new InputException(
                    "bls needs the native library blst, which did not load on " + System.getProperty("os.name") + " "
                            + System.getProperty("os.arch") + " (" + LOAD_FAILURE
                            + "). It comes built for Linux with glibc and libstdc++ and for macOS, on x86-64 and ARM64, and is unpacked"
                            + " into " + System.getProperty("java.io.tmpdir") + ", which must let programs run");
        }
    }

    /** Tells whether this is the sum of all the claimed signatures. The claims' messages must differ. */
    public static boolean verify(Signature signature, List<Claim> claims) {
        return verify(signature, claims, SIGNING);
    }

    /** All pairings share one Miller loop and one final exponentiation. */
    private static boolean verify(Signature signature, List<Claim> claims, String domain) {
        if (signature.point.is_inf() || !signature.point.in_group()) {
            return false;
        }
        Pairing product = new Pairing(true, domain);
        product.raw_aggregate(blst.getBLS12_381_NEG_G2(), signature.point);
        for (Claim claim : claims) {
            P2 key = new P2();
            claim.signers().forEach(signer -> key.add(signer.point));
            // Two byzantine validators may hold opposite keys. Their signatures then cancel too.
            if (!key.is_inf()) {
                product.raw_aggregate(
                        key.to_affine(),
                        new P1().hash_to(claim.message(), domain).to_affine());
            }
        }
        return product.as_fp12().final_exp().is_one();
    }

    private static <T> @Nullable T decode(byte[] encoded, int length, Function<byte[], T> decoder) {
        if (encoded.length != length || (encoded[0] & COMPRESSED) == 0) {
            return null;
        }
        try {
            return decoder.apply(encoded);
        } catch (RuntimeException noPoint) {
            // The binding has no narrower exception.
            return null;
        }
    }

    private static @Nullable String load() {
        try {
            blst.G1();
            return null;
        } catch (LinkageError e) {
            return String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
        }
    }
}
