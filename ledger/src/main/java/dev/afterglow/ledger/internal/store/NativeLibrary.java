package dev.afterglow.ledger.internal.store;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/**
 * Loads RocksDB's native code from a copy that is unlinked at once. RocksDB's own loader deletes its 17 MB copy only on
 * a clean exit, so each kill would leave one behind.
 */
public final class NativeLibrary {
    private static final String PREFIX = "afterglow-rocksdb-";
    private static final Duration ABANDONED_AFTER = Duration.ofMinutes(1);

    private static boolean loaded;

    private NativeLibrary() {}

    public static synchronized void load() throws IOException {
        if (loaded) {
            return;
        }
        try (InputStream library =
                RocksDB.class.getResourceAsStream("/" + Environment.getJniLibraryFileName("rocksdb"))) {
            if (library == null) {
                RocksDB.loadLibrary();
            } else {
                loadCopy(library);
            }
        } catch (UnsatisfiedLinkError e) {
            throw new IOException(
                    "RocksDB's native library does not load (if the temporary folder is mounted noexec, name another"
                            + " with -Djava.io.tmpdir): " + e.getMessage(),
                    e);
        }
        loaded = true;
    }

    private static void loadCopy(InputStream library) throws IOException {
        Path folder = Files.createTempDirectory(PREFIX).toAbsolutePath();
        try {
            // A command that fails at once may end the JVM while another thread is here.
            folder.toFile().deleteOnExit();
            folder.resolve(fileName()).toFile().deleteOnExit();
            Files.copy(library, folder.resolve(fileName()));
            RocksDB.loadLibrary(List.of(folder.toString()));
        } finally {
            remove(folder.toFile());
        }
        removeAbandoned(folder.toFile().getParentFile());
    }

    /** Removes the copies of processes that were killed while loading, or whose system cannot unlink a library in use. */
    private static void removeAbandoned(File temporary) {
        File[] folders = temporary.listFiles((parent, name) -> name.startsWith(PREFIX));
        for (File folder : folders == null ? new File[0] : folders) {
            boolean old = System.currentTimeMillis() - folder.lastModified() > ABANDONED_AFTER.toMillis();
            if (old && !Files.isSymbolicLink(folder.toPath())) {
                remove(folder);
            }
        }
    }

    /** Best effort: what stays is tried again by the next process. */
    private static void remove(File folder) {
        new File(folder, fileName()).delete();
        folder.delete();
    }

    /** The name that {@link RocksDB#loadLibrary(List)} looks for, which is not the name in the jar. */
    private static String fileName() {
        return Environment.getJniLibraryFileName("rocksdbjni");
    }
}
