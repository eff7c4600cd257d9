package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Opens snapshot files that a user named, and turns whatever is wrong with one into an {@link InputException}. */
public final class SnapshotFiles {
    private static final int BUFFER_BYTES = 1 << 16;

    /** Reads an open snapshot. */
    public interface Reading<T> {
        T from(SnapshotReader reader) throws IOException;
    }

    /** Writes a snapshot. */
    public interface Writing<T> {
        T to(OutputStream out) throws IOException;
    }

    private SnapshotFiles() {}

    public static <T> T read(Path file, Reading<T> reading) {
        try (InputStream in = Files.newInputStream(file)) {
            return reading.from(new SnapshotReader(in));
        } catch (MalformedException e) {
            throw InputException.in(file, String.valueOf(e.getMessage()));
        } catch (IOException e) {
            throw InputException.unusable(file, e);
        }
    }

    /** Makes a file, which must not exist, whole or not at all. */
    public static <T> T write(Path file, Writing<T> writing) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw InputException.in(file, "already exists, and is never overwritten; choose another name");
        }
        Path draft = file.resolveSibling(
                file.getFileName() + ".unfinished-" + ProcessHandle.current().pid());
        try {
            try (FileChannel channel =
                    FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER_BYTES);
                T result = writing.to(out);
                out.flush();
                channel.force(true);
                Files.move(draft, file);
                return result;
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw InputException.unusable(file, e);
        }
    }

    /** Returns a snapshot's checkpoint, once it is seen to be proven in this network. */
    public static LinkedCheckpoint prove(Manifest manifest, Genesis genesis) throws InvalidProofException {
        LinkedCheckpoint checkpoint = manifest.checkpoint();
        if (checkpoint == null) {
            throw new InvalidProofException(
                    "it is the export of a version 1 home, which nothing proves; it can only be the --first-state of a new network");
        }
        if (!manifest.network().equals(genesis.networkId())) {
            throw new InvalidProofException("it is a snapshot of network " + manifest.network()
                    + ", but this genesis is that of " + genesis.networkId());
        }
        if (!manifest.application().equals(genesis.application())) {
            throw new InvalidProofException("it names the application '" + manifest.application()
                    + "', but genesis names '" + genesis.application() + "'");
        }
        checkpoint.check(genesis);
        return checkpoint;
    }
}
