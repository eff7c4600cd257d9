package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The timeouts of each window's slots. They grow while nothing finalizes, in case delays exceed what genesis assumes.
 * The growth never ends, which also bounds the skipped windows that pile up above the root: to under 200 in a century.
 */
final class WindowTimers {
    /** One more than Alpenglow's, as strong certificates take up to two delays to spread. */
    private static final int TIMEOUT_DELTAS = 4;

    private static final double GROWTH = 1.5;
    private static final int QUICK_STEPS = 10;

    /** The timeout then rests, so that the network is quick to recover from an outage of up to about 40 minutes. */
    private static final int STEPS_BEFORE_LATE_GROWTH = 48;

    /** Late steps are small: a window takes about a ninth of the outage before it. */
    private static final double LATE_GROWTH = 1.125;

    /** Some years. It only keeps the arithmetic from overflowing. */
    private static final double LONGEST_NANOS = 1e17;

    /** A crashed leader or two in a row say nothing about the network. */
    private static final int WINDOWS_BEFORE_GROWTH = 2;

    private final Context context;
    private final NavigableSet<Long> windows = new TreeSet<>();
    private final NavigableMap<Long, Long> deadlines = new TreeMap<>();
    private boolean running;
    private int windowsSinceFinalization;

    WindowTimers(Context context) {
        this.context = context;
    }

    /** Starts the timers of this slot's window, once. Returns whether this call did. */
    boolean start(long slot) {
        long first = Window.firstSlot(slot);
        if (Window.lastSlot(slot) <= context.root().slot() || !windows.add(first)) {
            return false;
        }
        if (running) {
            arm(first);
        }
        return true;
    }

    /** Lets time count. A node that cannot vote yet would otherwise skip slots that it never waited for. */
    void run() {
        if (!running) {
            running = true;
            windows.forEach(this::arm);
        }
    }

    void onFinalized() {
        windowsSinceFinalization = 0;
    }

    /** Returns the slots that have timed out. */
    List<Long> tick() {
        List<Long> expired = new ArrayList<>();
        deadlines.forEach((slot, deadline) -> {
            if (context.isDue(deadline)) {
                expired.add(slot);
            }
        });
        expired.forEach(deadlines::remove);
        return expired;
    }

    void pruneBelow(long slot) {
        windows.headSet(Window.firstSlot(slot)).clear();
        deadlines.headMap(slot, true).clear();
    }

    private void arm(long first) {
        int steps = Math.max(0, windowsSinceFinalization++ - WINDOWS_BEFORE_GROWTH);
        if (steps > 0) {
            context.fired(Rule.TIMEOUT_GROWN, first);
        }
        double deltas = TIMEOUT_DELTAS
                * StrictMath.pow(GROWTH, Math.min(steps, QUICK_STEPS))
                * StrictMath.pow(LATE_GROWTH, Math.max(0, steps - STEPS_BEFORE_LATE_GROWTH));
        long timeout = context.afterDeltas(Math.min(deltas, LONGEST_NANOS / context.parameters.deltaNanos()));
        for (int i = 0; i < Window.SLOTS; i++) {
            deadlines.put(first + i, context.wakeAt(timeout + (i + 1) * context.parameters.slotNanos()));
        }
    }
}
