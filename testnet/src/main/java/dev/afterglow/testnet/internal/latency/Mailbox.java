package dev.afterglow.testnet.internal.latency;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.LongConsumer;

/** All that is due to happen at one node: the many broadcasts that have reached it, and the few other things. */
final class Mailbox {
    /** A receiver of datagrams. */
    interface Receiver {
        void receive(Bundle bundle, long now);
    }

    private record Task(long time, long order, LongConsumer action) {}

    private final InFlight inFlight;
    private final Arrivals inOrder = new Arrivals();
    private final Queue<Task> tasks =
            new PriorityQueue<>(Comparator.comparingLong(Task::time).thenComparingLong(Task::order));
    private long[] piled = new long[16];
    private int piledCount;
    private long tasksAdded;
    private long nextTask = ModelledNetwork.NEVER;

    Mailbox(InFlight inFlight) {
        this.inFlight = inFlight;
    }

    /** Has the action run, with the time then, once this time has come and the node is free. */
    void at(long time, LongConsumer action) {
        if (time != ModelledNetwork.NEVER) {
            tasks.add(new Task(time, tasksAdded++, action));
            nextTask = Math.min(nextTask, time);
        }
    }

    /** Keeps an arrival until the node next runs. */
    void pile(long time, int number) {
        if (piledCount == piled.length) {
            piled = Arrays.copyOf(piled, 2 * piledCount);
        }
        piled[piledCount++] = Arrivals.entry(time, number);
    }

    /**
     * Empties the pile. What came before this window led to nothing, so it is handed over at once. The rest waits for its
     * time, and so do notar votes if they keep the node busy.
     */
    void open(long windowStart, long clock, boolean timeNotarVotes, Receiver receiver) {
        for (int i = 0; i < piledCount; i++) {
            long time = Arrivals.timeOf(piled[i], windowStart);
            int number = Arrivals.numberOf(piled[i]);
            if (time >= windowStart || (timeNotarVotes && inFlight.get(number).hasNotarVote())) {
                inOrder.add(piled[i]);
            } else {
                receiver.receive(inFlight.take(number), clock);
            }
        }
        piledCount = 0;
    }

    /** Forgets all that was due. */
    void clear(long now) {
        for (int i = 0; i < piledCount; i++) inFlight.take(Arrivals.numberOf(piled[i]));
        piledCount = 0;
        while (inOrder.earliest(now) != ModelledNetwork.NEVER) inFlight.take(inOrder.remove());
        tasks.clear();
        nextTask = ModelledNetwork.NEVER;
    }

    long earliest(long clock) {
        return Math.min(nextTask, inOrder.earliest(clock));
    }

    /** Delivers and runs all that is due. */
    void drain(long now, Receiver receiver) {
        while (inOrder.earliest(now) <= now) {
            receiver.receive(inFlight.take(inOrder.remove()), now);
        }
        while (nextTask <= now) {
            Task task = tasks.remove();
            nextTask = tasks.isEmpty() ? ModelledNetwork.NEVER : tasks.element().time();
            task.action().accept(now);
        }
    }
}
