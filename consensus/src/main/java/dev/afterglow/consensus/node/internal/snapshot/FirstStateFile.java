package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.file.Path;

/** A snapshot file that was read whole and found sound, as the first state of a new network. */
public record FirstStateFile(Path file, String application, Contents.Sum sum) {
    /** Where a home keeps it. */
    public static final String NAME = "first-state.snapshot";

    /** Throws {@link InputException} if the file is no sound snapshot. */
    public static FirstStateFile read(Path file) {
        return SnapshotFiles.read(
                file,
                reader ->
                        new FirstStateFile(file, reader.manifest().application(), reader.readContents(entries -> {})));
    }

    public Hash hash() {
        return sum.hash();
    }
}
