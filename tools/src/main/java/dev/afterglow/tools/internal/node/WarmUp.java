package dev.afterglow.tools.internal.node;

import dev.afterglow.dqs.keys.Hashing;
import dev.afterglow.net.internal.Transport;

/** Loads what is slow to load, on spare threads, while the command reads its options and its homes. */
public final class WarmUp {
    private WarmUp() {}

    public static void begin() {
        hashKernel();
        links();
    }

    static void hashKernel() {
        inBackground(Hashing::kernelName);
    }

    /** Takes a core for over a second, which a lone validator had better spend on its keys. */
    static void links() {
        inBackground(Transport::warmUp);
    }

    private static void inBackground(Runnable load) {
        Thread thread = new Thread(load, "afterglow-warm-up");
        thread.setDaemon(true);
        thread.start();
    }
}
