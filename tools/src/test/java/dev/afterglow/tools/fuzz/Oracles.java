package dev.afterglow.tools.fuzz;

import com.sun.management.ThreadMXBean;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The checks that several targets share. They are plain code, since they run millions of times. */
public final class Oracles {
    /** What a whole run may allocate for each byte of input, with the checks that encode it again. */
    private static final int RUN_PER_BYTE = 64;
    /** What a decoder of peers' bytes may allocate for each. An array for each one-byte transaction takes 17. */
    private static final int DECODING_PER_BYTE = 8;
    /** Enough for the longest list that a frame may have whatever its length. */
    private static final int DECODING_FIXED = 256 << 10;

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private Oracles() {}

    public static void require(boolean holds, String promise) {
        if (!holds) throw new AssertionError("broken: " + promise);
    }

    /** Runs a target, and requires that it allocates in proportion to the input, whatever lengths that claims. */
    static boolean runBounded(FuzzTarget target, byte[] input) throws Exception {
        long limit = target.fixedAllocation() + (long) RUN_PER_BYTE * input.length;
        long allocated = 0;
        // The first run may have had to load classes.
        for (int attempt = 0; attempt < 2; attempt++) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            boolean accepted = target.run(input.clone());
            allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
            if (allocated <= limit) return accepted;
        }
        throw new AssertionError(input.length + " bytes of input allocated " + allocated + " bytes");
    }

    /** Reads a format in which each value has just one encoding; empty if the bytes are refused as malformed. */
    public static <T> Optional<T> canonical(byte[] bytes, Function<byte[], T> decode, Function<T, byte[]> encode) {
        Optional<T> value = wellFormed(bytes, decode);
        value.ifPresent(read -> require(Arrays.equals(encode.apply(read), bytes), "a value has one encoding"));
        return value;
    }

    /** Reads a format in which a value may have several encodings, of which the writer keeps to one. */
    public static <T> Optional<T> stable(byte[] bytes, Function<byte[], T> decode, Function<T, byte[]> encode) {
        Optional<T> value = wellFormed(bytes, decode);
        value.map(encode)
                .ifPresent(written -> require(canonical(written, decode, encode).isPresent(), "we read what we write"));
        return value;
    }

    static <T> Function<byte[], T> decoder(Function<ByteReader, T> read) {
        return bytes -> ByteReader.parse(bytes, read);
    }

    static <T> Function<T, byte[]> encoder(BiConsumer<T, ByteWriter> write) {
        return value -> ByteWriter.encode(value, write);
    }

    private static <T> Optional<T> wellFormed(byte[] bytes, Function<byte[], T> decode) {
        long allocated = 0;
        // The first run may have had to load classes.
        for (int attempt = 0; attempt < 2; attempt++) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            Optional<T> value = decoded(bytes, decode);
            allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
            if (allocated <= DECODING_FIXED + (long) DECODING_PER_BYTE * bytes.length) return value;
        }
        throw new AssertionError("decoding " + bytes.length + " bytes allocated " + allocated + " bytes");
    }

    private static <T> Optional<T> decoded(byte[] bytes, Function<byte[], T> decode) {
        try {
            return Optional.of(decode.apply(bytes));
        } catch (MalformedException e) {
            return Optional.empty();
        }
    }
}
