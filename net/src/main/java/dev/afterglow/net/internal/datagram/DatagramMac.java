package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.MacKind;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Tags datagrams with the first 16 bytes of a {@link MacKind}. One instance serves all the links of a thread. */
public final class DatagramMac {
    /** The key of one direction of one link. */
    interface Key {
        /** Computes the whole MAC of the bytes before {@code end}, into the instance's own array. */
        void compute(long packet, byte[] datagram, int end) throws GeneralSecurityException;
    }

    private final MacKind kind;
    private final MessageDigest sha256;
    private final byte[] prefix = new byte[DatagramFormat.KEY + Long.BYTES + Short.BYTES];
    private final byte[] digest = new byte[32];

    public DatagramMac(MacKind kind) {
        this.kind = kind;
        try {
            sha256 = MessageDigest.getInstance("SHA-256");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    Key key(byte[] bytes) {
        return kind == MacKind.HMAC_SHA_256 ? hmacKey(bytes) : prefixKey(bytes);
    }

    /** Writes the tag of the bytes before {@code end} after them. */
    void seal(Key key, long packet, byte[] datagram, int end) {
        compute(key, packet, datagram, end);
        System.arraycopy(digest, 0, datagram, end, DatagramFormat.TAG);
    }

    /** Checks the tag that starts at {@code end}, in constant time. */
    boolean verify(Key key, long packet, byte[] datagram, int end) {
        compute(key, packet, datagram, end);
        int difference = 0;
        for (int i = 0; i < DatagramFormat.TAG; i++) difference |= digest[i] ^ datagram[end + i];
        return difference == 0;
    }

    private Key hmacKey(byte[] bytes) {
        try {
            Mac hmac = Mac.getInstance("HmacSHA256");
            hmac.init(new SecretKeySpec(bytes, hmac.getAlgorithm()));
            return (packet, datagram, end) -> {
                hmac.update(prefix, 0, DatagramFormat.put(prefix, 0, Long.BYTES, packet));
                hmac.update(datagram, 0, end);
                hmac.doFinal(digest, 0);
            };
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private Key prefixKey(byte[] bytes) {
        return (packet, datagram, end) -> {
            System.arraycopy(bytes, 0, prefix, 0, DatagramFormat.KEY);
            DatagramFormat.put(
                    prefix, DatagramFormat.put(prefix, DatagramFormat.KEY, Long.BYTES, packet), Short.BYTES, end);
            sha256.update(prefix);
            sha256.update(datagram, 0, end);
            sha256.digest(digest, 0, digest.length);
        };
    }

    private static void compute(Key key, long packet, byte[] datagram, int end) {
        try {
            key.compute(packet, datagram, end);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
