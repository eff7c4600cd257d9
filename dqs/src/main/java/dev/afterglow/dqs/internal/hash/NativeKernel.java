package dev.afterglow.dqs.internal.hash;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One path of the C library in {@code src/main/c}, which checks every argument itself. */
final class NativeKernel implements HashKernel {
    private final int path;
    private final String name;

    private NativeKernel(int path, String name) {
        this.path = path;
        this.name = name;
    }

    /**
     * Loads the library, and returns a kernel for each path that this processor can run, the fastest first.
     *
     * @throws IOException with a reason that a user can act on
     */
    static List<HashKernel> load() throws IOException {
        try (InputStream library = NativeKernel.class.getResourceAsStream("kernel-" + platform() + ".so")) {
            if (library == null) {
                throw new IOException(
                        "this build has none for " + platform() + "; build on such a machine, with a C compiler");
            }
            link(library);
        }
        List<HashKernel> kernels = new ArrayList<>();
        for (String name = pathName(0); name != null; name = pathName(kernels.size())) {
            kernels.add(new NativeKernel(kernels.size(), "native-" + name));
        }
        return kernels;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void walk(Chains chains) {
        walkOn(path, chains.records.array(), chains.size(), chains.trace, chains.tracedSteps);
    }

    @Override
    public int grind(byte[] prefix, Winternitz parameters) {
        return grindOn(path, prefix, parameters.bits(), parameters.chains(), parameters.targetSum());
    }

    /** A library can be loaded only from a file. Ours is new, for our user alone, and gone once it is mapped. */
    private static void link(InputStream library) throws IOException {
        try {
            Path file = Files.createTempFile("afterglow-kernel-", ".so");
            try {
                try (OutputStream out = Files.newOutputStream(file)) {
                    library.transferTo(out);
                }
                System.load(file.toAbsolutePath().toString());
            } finally {
                Files.deleteIfExists(file);
            }
        } catch (IOException | UnsatisfiedLinkError e) {
            throw new IOException(
                    "it cannot be loaded from " + System.getProperty("java.io.tmpdir") + " (" + e
                            + "); -Djava.io.tmpdir must name a folder where files can be written and executed",
                    e);
        } catch (IllegalCallerException | SecurityException e) {
            throw new IOException("this JVM forbids native code (" + e.getMessage() + ")", e);
        }
    }

    /** As the build script names it. */
    private static String platform() {
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
        String processor = System.getProperty("os.arch");
        return (system.startsWith("mac") ? "darwin" : system) + "-"
                + (processor.equals("amd64") ? "x86_64" : processor);
    }

    private static native @Nullable String pathName(int path);

    private static native void walkOn(int path, byte[] records, int count, byte[] trace, int tracedSteps);

    private static native int grindOn(int path, byte[] prefix, int bits, int digits, int sum);
}
