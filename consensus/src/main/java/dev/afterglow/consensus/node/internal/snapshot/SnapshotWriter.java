package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.TreeHashes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Writes a snapshot file to a stream: either chunks, for a manifest with a checkpoint, or bare entries. */
public final class SnapshotWriter {
    static final int CHUNK_BYTES = 256 << 10;

    /** How much memory the entries that are sorted together may take. */
    private static final long SORTED_BYTES = 64 << 20;
    /** What the objects around an entry take. */
    private static final int OVERHEAD_BYTES = 160;

    /** Shows each entry of a state once, under its {@link StateKeys state key}, as often as it is asked to. */
    public interface Entries {
        void forEach(BiConsumer<byte[], byte[]> visitor);
    }

    private record Placed(Hash path, StateEntry entry) {}

    private final Records.Writer records;
    private final Contents contents;

    public SnapshotWriter(OutputStream out, Manifest manifest) throws IOException {
        records = new Records.Writer(out);
        contents = new Contents(manifest.application());
        manifest.write(records);
    }

    /** Writes a whole proven state, given what returns the chunk that begins at a path. */
    public Contents.Sum writeChunks(Function<Hash, StateChunk> chunkFrom) throws IOException {
        for (Hash next = Paths.FIRST; next != null; ) {
            StateChunk chunk = chunkFrom.apply(next);
            records.write(chunk, StateChunk::write);
            contents.add(chunk.entries());
            next = chunk.next();
        }
        return contents.sum();
    }

    /** Writes a whole unproven state, in the order of paths, in which it loads fastest. */
    public Contents.Sum writeEntries(Entries entries) throws IOException {
        return writeEntries(entries, SORTED_BYTES);
    }

    /** Goes over the state once for each share of the paths that fits this much memory. */
    Contents.Sum writeEntries(Entries entries, long memoryBytes) throws IOException {
        LongAdder bytes = new LongAdder();
        entries.forEach((key, value) -> bytes.add((long) key.length + value.length + OVERHEAD_BYTES));
        long shares = 1 + bytes.sum() / memoryBytes;
        for (long share = 0; share < shares; share++) {
            long wanted = share;
            List<Placed> found = new ArrayList<>();
            entries.forEach((key, value) -> {
                Hash path = TreeHashes.path(key);
                if (((path.word0() >>> Integer.SIZE) * shares) >>> Integer.SIZE == wanted) {
                    found.add(new Placed(path, new StateEntry(key, value)));
                }
            });
            found.sort(Comparator.comparing(Placed::path, Paths::compare));
            writeInBatches(found.stream().map(Placed::entry).toList());
        }
        writeBatch(List.of());
        return contents.sum();
    }

    private void writeInBatches(List<StateEntry> sorted) throws IOException {
        int start = 0;
        long bytes = 0;
        for (int end = 1; end <= sorted.size(); end++) {
            StateEntry entry = sorted.get(end - 1);
            bytes += entry.key().length + entry.value().length;
            if (bytes >= CHUNK_BYTES || end - start == StateChunk.MOST_ENTRIES || end == sorted.size()) {
                writeBatch(sorted.subList(start, end));
                start = end;
                bytes = 0;
            }
        }
    }

    private void writeBatch(List<StateEntry> batch) throws IOException {
        records.write(
                batch,
                (entries, out) -> out.list(
                        entries, (entry, item) -> item.sized(entry.key()).sized(entry.value())));
        contents.add(batch);
    }
}
