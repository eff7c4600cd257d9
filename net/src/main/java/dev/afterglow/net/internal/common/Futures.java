package dev.afterglow.net.internal.common;

import java.util.concurrent.Future;

/** Marks the futures that nobody needs to watch. */
public final class Futures {
    private Futures() {}

    /** For a write or close whose failure reaches the channel's handlers, and for a task that reports its own. */
    public static void ignore(Future<?> unused) {}
}
