package dev.afterglow.ledger.accounts;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Bytes followed by their CRC-32C, for what people copy by hand. */
final class Checksummed {
    static final int BYTES = Integer.BYTES;

    private Checksummed() {}

    static byte[] wrap(byte[] content) {
        CRC32C crc = new CRC32C();
        crc.update(content);
        return ByteBuffer.allocate(content.length + BYTES)
                .put(content)
                .putInt((int) crc.getValue())
                .array();
    }

    /** Returns the content, or null if the checksum is wrong. */
    static byte @Nullable [] unwrap(byte[] wrapped) {
        byte[] content = Arrays.copyOf(wrapped, Math.max(0, wrapped.length - BYTES));
        return Arrays.equals(wrap(content), wrapped) ? content : null;
    }
}
