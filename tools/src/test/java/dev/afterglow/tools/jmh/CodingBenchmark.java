package dev.afterglow.tools.jmh;

import dev.afterglow.consensus.core.internal.coding.ReedSolomon;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** A full slice: Reed-Solomon alone, and with the Merkle tree. Decoding starts from parity only, the worst case. */
public class CodingBenchmark extends Measured {
    private final ReedSolomon code = new ReedSolomon();
    private final ShredCoder coder = new ShredCoder();
    private final int[] positions = IntStream.range(0, Shred.NEEDED).toArray();
    private final long[][] rows = new long[Shred.NEEDED][];
    private Slice slice;
    private List<Shred> parity;
    private Hash root;

    @Setup
    public void code() {
        Arrays.setAll(
                rows,
                i -> new SplittableRandom(i)
                        .longs(Shred.MAX_DATA_BYTES / Long.BYTES)
                        .toArray());
        slice = new Slice(
                2,
                0,
                true,
                new BlockId(1, Hash.ZERO),
                null,
                randomBytes(Slice.MAX_CONTENT_BYTES, 0),
                randomBytes(928, 1));
        parity = coder.encode(slice).subList(Shred.NEEDED, Shred.PER_SLICE);
        root = coder.rootOf(parity.get(0));
    }

    @Benchmark
    public Object reedSolomon() {
        return code.complete(positions, rows);
    }

    @Benchmark
    public Object encode() {
        return coder.encode(slice);
    }

    @Benchmark
    public Object decode() {
        return coder.decode(root, parity);
    }
}
