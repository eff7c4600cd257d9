package dev.afterglow.tools.internal.bench;

import dev.afterglow.consensus.node.internal.baseline.Bls;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** Times the baseline's signatures, as a node uses them: from bytes, against keys that it has checked before. */
final class BlsBench {
    static final String VOTE = "bls";
    static final String CERTIFICATE = "bls-1000";
    static final String SLICE = "ed25519";
    static final List<String> ROWS = List.of(VOTE, CERTIFICATE, SLICE);

    private static final int CERTIFICATE_SIGNERS = 1000;
    private static final int UNLIMITED = Integer.MAX_VALUE;
    private static final byte[] MESSAGE = new byte[Hash.BYTES];

    private final List<Bls.PublicKey> keys = new ArrayList<>();
    private final List<byte[]> signatures = new ArrayList<>();

    private BlsBench(int signers) {
        for (int signer = 0; signer < signers; signer++) {
            Bls.Secret secret = secretOf(signer);
            keys.add(Objects.requireNonNull(Bls.PublicKey.proven(secret.publicKey(), secret.proofOfPossession())));
            signatures.add(secret.sign(MESSAGE));
        }
    }

    static SignatureSpeed measure(String row, Stopwatch stopwatch) {
        return switch (row) {
            case VOTE -> new BlsBench(WotsBench.BATCH).votes(stopwatch);
            case CERTIFICATE -> new BlsBench(CERTIFICATE_SIGNERS).certificate(stopwatch);
            default -> slices(stopwatch);
        };
    }

    private SignatureSpeed votes(Stopwatch stopwatch) {
        Bls.Secret secret = secretOf(0);
        return new SignatureSpeed(
                Bls.SIGNATURE_BYTES,
                Bls.PUBLIC_KEY_BYTES,
                stopwatch.micros(() -> secretOf(0).publicKey(), UNLIMITED),
                stopwatch.micros(() -> secret.sign(MESSAGE), UNLIMITED),
                Double.NaN,
                stopwatch.micros(() -> verify(signatures.subList(0, 1), keys.subList(0, 1)), UNLIMITED),
                stopwatch.micros(() -> verify(signatures, keys), UNLIMITED) / keys.size());
    }

    private SignatureSpeed certificate(Stopwatch stopwatch) {
        List<Bls.Signature> decoded = decode(signatures);
        List<byte[]> sum = List.of(Bls.Signature.sum(decoded).encoded());
        double verify = stopwatch.micros(() -> verify(sum, keys), UNLIMITED);
        return new SignatureSpeed(
                Bls.SIGNATURE_BYTES + CERTIFICATE_SIGNERS / Byte.SIZE,
                Bls.PUBLIC_KEY_BYTES,
                Double.NaN,
                stopwatch.micros(() -> Bls.Signature.sum(decoded).encoded(), UNLIMITED),
                Double.NaN,
                verify,
                verify);
    }

    private static SignatureSpeed slices(Stopwatch stopwatch) {
        byte[] secret = new byte[Ed25519.SECRET_KEY_SIZE];
        byte[] key = new byte[Ed25519.PUBLIC_KEY_SIZE];
        byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
        double keygen = stopwatch.micros(
                () -> {
                    Ed25519.generatePublicKey(secret, 0, key, 0);
                    return key;
                },
                UNLIMITED);
        double sign = stopwatch.micros(
                () -> {
                    Ed25519.sign(secret, 0, key, 0, MESSAGE, 0, MESSAGE.length, signature, 0);
                    return signature;
                },
                UNLIMITED);
        Ed25519.PublicPoint point = Ed25519.validatePublicKeyPartialExport(key, 0);
        double verify = stopwatch.micros(
                () -> requireValid(Ed25519.verify(signature, 0, point, MESSAGE, 0, MESSAGE.length)), UNLIMITED);
        return new SignatureSpeed(signature.length, key.length, keygen, sign, Double.NaN, verify, verify);
    }

    private static boolean verify(List<byte[]> signatures, List<Bls.PublicKey> signers) {
        return requireValid(
                Bls.verify(Bls.Signature.sum(decode(signatures)), List.of(new Bls.Claim(MESSAGE, signers))));
    }

    private static List<Bls.Signature> decode(List<byte[]> signatures) {
        return signatures.stream()
                .map(bytes -> Objects.requireNonNull(Bls.Signature.decode(bytes)))
                .toList();
    }

    private static boolean requireValid(boolean valid) {
        if (!valid) {
            throw new IllegalStateException("a valid signature of the baseline failed");
        }
        return true;
    }

    private static Bls.Secret secretOf(int signer) {
        return new Bls.Secret(new Hash(signer, 0, 0, 0).toBytes());
    }
}
