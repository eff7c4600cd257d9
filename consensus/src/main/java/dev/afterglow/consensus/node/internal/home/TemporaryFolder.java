package dev.afterglow.consensus.node.internal.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A new folder that is deleted, with all in it, when closed. */
public final class TemporaryFolder implements AutoCloseable {
    private final Path path = Files.createTempDirectory("afterglow-");

    public TemporaryFolder() throws IOException {}

    public Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        Folders.delete(path);
    }
}
