package dev.afterglow.tools.internal.node;

import dev.afterglow.dqs.keys.Hashing;
import dev.afterglow.ledger.internal.store.NativeLibrary;
import dev.afterglow.net.internal.Transport;
import java.io.IOException;

/** Loads what is slow to load, on spare threads, while the command reads its options and its homes. */
public final class WarmUp {
    private WarmUp() {}

    /** For nodes that will have peers. */
    public static void begin() {
        nativeCode();
        links();
    }

    static void nativeCode() {
        inBackground(() -> {
            try {
                NativeLibrary.load();
            } catch (IOException e) {
                // The first store to open tries again, and reports it.
            }
            String unused = Hashing.kernelName();
        });
    }

    static void links() {
        inBackground(Transport::warmUp);
    }

    private static void inBackground(Runnable task) {
        Thread thread = new Thread(task, "afterglow-warm-up");
        thread.setDaemon(true);
        thread.start();
    }
}
