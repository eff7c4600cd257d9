package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.zip.CRC32C;

/** The frame of a snapshot file: a name, a version, and records that each have a length (u32) and a CRC-32C (u32). */
final class Records {
    private static final byte[] MAGIC = "afterglow snapshot\n".getBytes(StandardCharsets.US_ASCII);
    private static final int VERSION = 1;
    /** Room for a link with the largest set and all its signatures. */
    private static final int MOST_BYTES = 64 << 20;

    private Records() {}

    /** Writes records to a stream. */
    static final class Writer {
        private final DataOutputStream out;

        Writer(OutputStream stream) throws IOException {
            out = new DataOutputStream(stream);
            out.write(MAGIC);
            out.write(VERSION);
        }

        <T> void write(T value, BiConsumer<T, ByteWriter> format) throws IOException {
            byte[] record = ByteWriter.encode(value, format);
            out.writeInt(record.length);
            out.write(record);
            out.writeInt(checksum(record));
        }
    }

    /** Reads records from a stream, and throws {@link MalformedException} for whatever a writer would not have made. */
    static final class Reader {
        private final InputStream in;
        private long number;

        Reader(InputStream in) throws IOException {
            this.in = in;
            byte[] start = in.readNBytes(MAGIC.length);
            if (!Arrays.equals(start, MAGIC)) {
                throw new MalformedException(
                        start.length == 0
                                ? "the file is empty"
                                : "not a snapshot file, or one that was changed as if it were text");
            }
            int version = exactly(1)[0] & 0xff;
            if (version != VERSION) {
                throw new MalformedException(
                        "it has format version " + version + "; this release reads version " + VERSION);
            }
        }

        <T> T read(Function<ByteReader, T> format) throws IOException {
            number++;
            int length = ByteBuffer.wrap(exactly(Integer.BYTES)).getInt();
            if (length < 0 || length > MOST_BYTES) {
                throw damaged("has an impossible length");
            }
            byte[] record = exactly(length);
            if (ByteBuffer.wrap(exactly(Integer.BYTES)).getInt() != checksum(record)) {
                throw damaged("fails its checksum");
            }
            try {
                return ByteReader.parse(record, format);
            } catch (MalformedException e) {
                throw damaged("is unreadable: " + e.getMessage());
            }
        }

        void requireEnd() throws IOException {
            if (in.read() >= 0) {
                throw new MalformedException("the file is damaged: more follows the end of the snapshot");
            }
        }

        MalformedException damaged(String how) {
            return new MalformedException("the file is damaged: record " + number + " " + how);
        }

        private byte[] exactly(int length) throws IOException {
            byte[] bytes = in.readNBytes(length);
            if (bytes.length < length) {
                throw new MalformedException("the file is cut short");
            }
            return bytes;
        }
    }

    private static int checksum(byte[] record) {
        CRC32C crc = new CRC32C();
        crc.update(record);
        return (int) crc.getValue();
    }
}
