package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Writes a snapshot file to a stream: either chunks, for a manifest with a checkpoint, or bare entries. */
public final class SnapshotWriter {
    static final int CHUNK_BYTES = 256 << 10;

    private final Records.Writer records;
    private final Contents contents;
    private final List<StateEntry> batch = new ArrayList<>();
    private long batchBytes;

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

    /** Adds an entry of an unproven state, under its {@link StateKeys state key}. Keys must come in order. */
    public void add(byte[] key, byte[] value) throws IOException {
        batch.add(new StateEntry(key, value));
        batchBytes += key.length + value.length;
        if (batchBytes >= CHUNK_BYTES || batch.size() == StateChunk.MOST_ENTRIES) {
            writeBatch();
        }
    }

    /** Ends an unproven state. */
    public Contents.Sum finish() throws IOException {
        if (!batch.isEmpty()) {
            writeBatch();
        }
        writeBatch();
        return contents.sum();
    }

    private void writeBatch() throws IOException {
        records.write(
                batch,
                (entries, out) -> out.list(
                        entries, (entry, item) -> item.sized(entry.key()).sized(entry.value())));
        contents.add(batch);
        batch.clear();
        batchBytes = 0;
    }
}
