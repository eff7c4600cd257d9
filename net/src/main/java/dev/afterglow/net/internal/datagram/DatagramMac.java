package dev.afterglow.net.internal.datagram;

import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * Tags datagrams with the first half of SHA-256(key, packet number, length, datagram). One instance serves all the
 * links of a thread.
 *
 * <p>HMAC's outer hash exists to stop length extension. Here the length comes first, so that no input is a prefix of
 * another, and half of the state is withheld; either suffices. That saves two thirds of HMAC's time on a short
 * datagram, and needs no state for each key.
 */
public final class DatagramMac {
    private final MessageDigest sha256;
    private final byte[] prefix = new byte[DatagramFormat.KEY + 8 + 2];
    private final byte[] digest = new byte[32];

    public DatagramMac() {
        try {
            sha256 = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Writes the tag of the bytes before {@code end} after them. */
    void seal(byte[] key, long packet, byte[] datagram, int end) {
        hash(key, packet, datagram, end);
        System.arraycopy(digest, 0, datagram, end, DatagramFormat.TAG);
    }

    /** Checks the tag that starts at {@code end}, in constant time. */
    boolean verify(byte[] key, long packet, byte[] datagram, int end) {
        hash(key, packet, datagram, end);
        int difference = 0;
        for (int i = 0; i < DatagramFormat.TAG; i++) difference |= digest[i] ^ datagram[end + i];
        return difference == 0;
    }

    private void hash(byte[] key, long packet, byte[] datagram, int end) {
        System.arraycopy(key, 0, prefix, 0, DatagramFormat.KEY);
        DatagramFormat.put(prefix, DatagramFormat.put(prefix, DatagramFormat.KEY, 8, packet), 2, end);
        sha256.update(prefix);
        sha256.update(datagram, 0, end);
        try {
            sha256.digest(digest, 0, digest.length);
        } catch (DigestException e) {
            throw new IllegalStateException(e);
        }
    }
}
