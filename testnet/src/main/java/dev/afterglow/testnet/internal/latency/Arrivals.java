package dev.afterglow.testnet.internal.latency;

import java.util.Arrays;

/**
 * The broadcasts that one node has yet to handle, earliest first: a four-way heap of longs, each a time and a record's number.
 *
 * <p>An entry keeps only the low bits of its time, so entries are compared by their difference. That is exact while
 * all lie within half an hour of each other and of the clock.
 */
final class Arrivals {
    static final int NUMBER_BITS = 22;
    static final int NUMBER_MASK = (1 << NUMBER_BITS) - 1;

    private static final int WAYS = 4;

    private long[] heap = new long[16];
    private int size;

    static long entry(long time, int number) {
        return time << NUMBER_BITS | number;
    }

    static long timeOf(long entry, long clock) {
        return clock + ((entry - (clock << NUMBER_BITS)) >> NUMBER_BITS);
    }

    static int numberOf(long entry) {
        return (int) entry & NUMBER_MASK;
    }

    void add(long entry) {
        if (size == heap.length) {
            heap = Arrays.copyOf(heap, 2 * size);
        }
        int at = size++;
        for (int parent = (at - 1) / WAYS; at > 0 && entry - heap[parent] < 0; parent = (at - 1) / WAYS) {
            heap[at] = heap[parent];
            at = parent;
        }
        heap[at] = entry;
    }

    /** Returns the earliest time, or {@link ModelledNetwork#NEVER}. */
    long earliest(long clock) {
        return size == 0 ? ModelledNetwork.NEVER : timeOf(heap[0], clock);
    }

    /** Removes the earliest entry, and returns its record's number. */
    int remove() {
        int number = numberOf(heap[0]);
        long entry = heap[--size];
        int at = 0;
        for (int first = 1; first < size; first = at * WAYS + 1) {
            int least = first;
            long leastEntry = heap[first];
            for (int child = first + 1; child < Math.min(first + WAYS, size); child++) {
                // Without branches, which would be mispredicted half the time.
                long difference = heap[child] - leastEntry;
                long earlier = difference >> 63;
                leastEntry += difference & earlier;
                least += (child - least) & (int) earlier;
            }
            if (entry - leastEntry <= 0) {
                break;
            }
            heap[at] = leastEntry;
            at = least;
        }
        heap[at] = entry;
        return number;
    }
}
