package dev.afterglow.dqs.keys;

import dev.afterglow.dqs.internal.hash.Kernels;

/**
 * Tells how this JVM computes the hash chains of one-time keys. Every kernel gives the same bytes.
 *
 * <p>The first use loads the native kernel from this library's jar. If that fails, hashing runs on {@code
 * message-digest}, and one warning to the {@link System.Logger} says why. The environment variable {@code
 * AFTERGLOW_KERNEL=java} turns the native kernel off.
 */
public final class Hashing {
    private Hashing() {}

    /** Returns the name of the kernel in use, which begins with {@code native} unless it is {@code message-digest}. */
    public static String kernelName() {
        return Kernels.current().name();
    }

    /**
     * Returns {@link #kernelName()}.
     *
     * @deprecated the kernel is chosen at first use, so there is nothing to wait for
     */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static String awaitKernel() throws InterruptedException {
        return kernelName();
    }
}
