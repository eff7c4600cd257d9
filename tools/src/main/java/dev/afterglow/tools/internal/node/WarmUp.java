package dev.afterglow.tools.internal.node;

import dev.afterglow.dqs.keys.Hashing;
import dev.afterglow.net.internal.Transport;

/** Loads what is slow to load, on spare threads, while the command reads its options and its homes. */
public final class WarmUp {
    private WarmUp() {}

    public static void begin() {
        Thread thread = new Thread(WarmUp::load, "afterglow-warm-up");
        thread.setDaemon(true);
        thread.start();
    }

    private static void load() {
        // First use loads the hash kernel.
        String unused = Hashing.kernelName();
        Transport.warmUp();
    }
}
