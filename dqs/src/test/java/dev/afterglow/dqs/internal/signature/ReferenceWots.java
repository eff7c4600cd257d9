package dev.afterglow.dqs.internal.signature;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;

/** WOTS-TS written straight from docs/dqs.md, sharing no code with the real one. */
public record ReferenceWots(int w, int chains, int targetSum) {
    public byte[] publicKey(byte[] domain, byte[] secret) {
        ByteArrayOutputStream ends = new ByteArrayOutputStream();
        for (int chain = 0; chain < chains; chain++) {
            ends.writeBytes(value(domain, secret, chain, w - 1));
        }
        return tagged(5, 24, domain, ends.toByteArray());
    }

    public byte[] sign(byte[] domain, byte[] secret, byte[] message) {
        return signWithNonce(domain, secret, message, nonce(tagged(4, 32, domain, message), new byte[12]));
    }

    public byte[] signWithSecretNonce(byte[] domain, byte[] secret, byte[] message) {
        byte[] digest = tagged(4, 32, domain, message);
        return signWithNonce(domain, secret, message, nonce(digest, tagged(13, 12, secret, digest)));
    }

    public byte[] nonce(byte[] digest, byte[] freeBytes) {
        for (int counter = 0; ; counter++) {
            byte[] nonce =
                    ByteBuffer.allocate(16).put(freeBytes).putInt(counter).array();
            if (Arrays.stream(digits(digest, nonce)).sum() == targetSum) {
                return nonce;
            }
        }
    }

    byte[] signWithNonce(byte[] domain, byte[] secret, byte[] message, byte[] nonce) {
        int[] digits = digits(tagged(4, 32, domain, message), nonce);
        ByteArrayOutputStream signature = new ByteArrayOutputStream();
        signature.writeBytes(nonce);
        for (int chain = 0; chain < chains; chain++) {
            signature.writeBytes(value(domain, secret, chain, digits[chain]));
        }
        return signature.toByteArray();
    }

    public static byte[] value(byte[] domain, byte[] secret, int chain, int digit) {
        byte[] value = secret;
        for (int step = 0; step <= digit; step++) {
            ByteBuffer address = ByteBuffer.allocate(4).putShort((short) chain).putShort((short) step);
            value = Arrays.copyOf(hash("SHA-256", domain, address.array(), value), 24);
        }
        return value;
    }

    public static byte[] tagged(int tag, int length, byte[]... parts) {
        ByteArrayOutputStream input = new ByteArrayOutputStream();
        input.write(tag);
        Arrays.stream(parts).forEach(input::writeBytes);
        return Arrays.copyOf(hash("SHA-512", input.toByteArray()), length);
    }

    public static byte[] hash(String algorithm, byte[]... parts) {
        try {
            MessageDigest digest = MessageDigest.getInstance(algorithm);
            Arrays.stream(parts).forEach(digest::update);
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError(e);
        }
    }

    private int[] digits(byte[] digest, byte[] nonce) {
        BigInteger bits = new BigInteger(1, hash("SHA-256", digest, nonce));
        int width = Integer.numberOfTrailingZeros(w);
        int[] digits = new int[chains];
        Arrays.setAll(
                digits, chain -> bits.shiftRight(256 - width * (chain + 1)).intValue() & (w - 1));
        return digits;
    }
}
