package dev.afterglow.testnet.internal.cluster;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Whoever waits for a cluster: is told how it goes, and may ask it to stop. */
public interface Onlooker {
    /** Hears nothing, and never asks to stop. */
    Onlooker NONE = new Onlooker() {
        @Override
        public void status(String text) {}

        @Override
        public void notice(String text) {}

        @Override
        public boolean awaitStop(Duration pause) throws InterruptedException {
            TimeUnit.NANOSECONDS.sleep(pause.toNanos());
            return false;
        }
    };

    /** Shows what is going on just now. */
    void status(String text);

    /** Tells something that should stay in view. */
    void notice(String text);

    /** Waits at most this long, and tells whether to stop. */
    boolean awaitStop(Duration pause) throws InterruptedException;
}
