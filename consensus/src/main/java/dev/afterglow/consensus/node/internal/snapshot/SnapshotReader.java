package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateKeys;
import dev.afterglow.ledger.internal.tree.TreeHashes;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a snapshot file once, a record at a time. Each chunk is proven against the root in the file's checkpoint; whether
 * that checkpoint is true is for the caller to check. Every flaw is a {@link MalformedException}.
 */
public final class SnapshotReader {
    private final Records.Reader records;
    private final Manifest manifest;
    private @Nullable Hash nextPath = Paths.FIRST;
    private @Nullable Hash lastPath;

    public SnapshotReader(InputStream in) throws IOException {
        records = new Records.Reader(in);
        manifest = Manifest.read(records);
    }

    public Manifest manifest() {
        return manifest;
    }

    /** Returns the next chunk of a proven snapshot, or null once the chunks have covered every path. */
    @Nullable
    StateChunk nextChunk() throws IOException {
        if (nextPath == null) {
            records.requireEnd();
            return null;
        }
        StateChunk chunk = records.read(StateChunk::read);
        if (!chunk.first().equals(nextPath)) {
            throw records.damaged("does not begin where the one before it ends");
        }
        if (!chunk.proves(
                Objects.requireNonNull(manifest.checkpoint()).signed().body().stateRoot())) {
            throw records.damaged("does not match the checkpoint's state root");
        }
        if (!chunk.entries().stream().allMatch(entry -> StateKeys.isValid(entry.key()))) {
            throw records.damaged("holds a key of an unknown kind");
        }
        nextPath = chunk.next();
        return chunk;
    }

    /** Reads the rest of either kind of file, and shows the entries that a new network inherits, in batches. */
    public Contents.Sum readContents(Consumer<List<StateEntry>> visitor) throws IOException {
        Contents contents = new Contents(manifest.application());
        if (manifest.checkpoint() != null) {
            for (StateChunk chunk = nextChunk(); chunk != null; chunk = nextChunk()) {
                visitor.accept(contents.add(chunk.entries()));
            }
        } else {
            for (List<StateEntry> batch = nextBatch(); !batch.isEmpty(); batch = nextBatch()) {
                visitor.accept(contents.add(batch));
            }
            records.requireEnd();
        }
        return contents.sum();
    }

    private List<StateEntry> nextBatch() throws IOException {
        int most = 1 + StateKeys.MAX_ENTRY_BYTES;
        List<StateEntry> batch = records.read(
                in -> in.list(StateChunk.MOST_ENTRIES, item -> new StateEntry(item.sized(most), item.sized(most))));
        for (StateEntry entry : batch) {
            byte[] key = entry.key();
            if (!StateKeys.isValid(key) || key[0] == StateKeys.CHAIN || key.length + entry.value().length > most) {
                throw records.damaged("holds an entry that no state may have");
            }
            Hash path = TreeHashes.path(key);
            if (lastPath != null && Paths.compare(lastPath, path) >= 0) {
                throw records.damaged("holds keys out of order");
            }
            lastPath = path;
        }
        return batch;
    }
}
