package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.PeerMemory.Held;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The reliable messages in flight on one connection: numbered, and kept until they are acknowledged.
 *
 * <p>Invariant: {@code first <= next <= first + WINDOW}. The receiver remembers no more than that.
 */
final class ReliableSender {
    private static final int WINDOW = BitRing.SIZE;
    private static final long LONGEST_BACK_OFF = NetClock.SECOND;
    private static final int MOST_DOUBLINGS = 5;
    /** Stands in for the sending time of a message that waits to be sent again. */
    private static final long LOST = -1;

    private final PeerMemory.Account account;

    // Rings indexed by sequence number. They grow on demand, as most links never have more than a few in flight.
    private @Nullable Held[] messages = new Held[8];
    private long[] sentAt = new long[8];
    private byte[] resends = new byte[8];

    private long first;
    private long next;
    private int lost;

    ReliableSender(PeerMemory.Account account) {
        this.account = account;
    }

    boolean hasRoom() {
        return next - first < WINDOW;
    }

    boolean hasLost() {
        return lost > 0;
    }

    /** Takes a message that is being sent for the first time, and returns its number. */
    long add(Held message, long now) {
        if (next - first == messages.length) grow();
        int slot = slot(next);
        messages[slot] = message;
        sentAt[slot] = now;
        resends[slot] = 0;
        return next++;
    }

    /** The lowest number that waits to be sent again; there must be one. */
    long firstLost() {
        long number = first;
        while (messages[slot(number)] == null || sentAt[slot(number)] != LOST) number++;
        return number;
    }

    byte[] message(long number) {
        return Objects.requireNonNull(messages[slot(number)]).bytes();
    }

    void resent(long number, long now) {
        int slot = slot(number);
        sentAt[slot] = now;
        if (resends[slot] < MOST_DOUBLINGS) resends[slot]++;
        lost--;
    }

    /**
     * Applies an acknowledgement, and counts as lost whatever it shows to have been overtaken.
     *
     * @return when the highest message that it names was sent, or -1 if that is old news or ambiguous
     */
    long acknowledge(int awaitedLowBits, byte[] datagram, int gapsAt, int gapsLength) {
        long awaited = first + (short) (awaitedLowBits - first);
        if (awaited > next) return -1;
        long highest = awaited - 1;
        long highestSentAt = -1;
        for (long number = first; number < awaited; number++) highestSentAt = release(number);
        for (int i = 0; i < 8 * gapsLength; i++) {
            long number = awaited + 1 + i;
            if (((datagram[gapsAt + i / 8] >> (i % 8)) & 1) != 0 && number >= first && number < next) {
                highest = number;
                highestSentAt = release(number);
            }
        }
        while (first < next && messages[slot(first)] == null) first++;
        for (long number = first; number < highest; number++) {
            int slot = slot(number);
            if (isInFlight(slot) && sentAt[slot] <= highestSentAt) lose(slot);
        }
        return highestSentAt;
    }

    /** Counts as lost every message whose time is up, and says whether there was any. */
    boolean expire(long now, long timeout) {
        int before = lost;
        for (long number = first; number < next; number++) {
            if (deadline(slot(number), timeout) <= now) lose(slot(number));
        }
        return lost > before;
    }

    /** When the next message's time is up. */
    long due(long timeout) {
        long due = NetClock.NEVER;
        for (long number = first; number < next; number++) due = Math.min(due, deadline(slot(number), timeout));
        return due;
    }

    /** Puts what was never acknowledged back at the head of the queue, for the next connection. */
    void giveBack(ArrayDeque<Held> queue) {
        for (long number = next - 1; number >= first; number--) {
            Held message = messages[slot(number)];
            if (message != null) queue.addFirst(message);
            messages[slot(number)] = null;
        }
        first = next;
        lost = 0;
    }

    private long deadline(int slot, long timeout) {
        if (!isInFlight(slot)) return NetClock.NEVER;
        return sentAt[slot] + Math.max(timeout, Math.min(timeout << resends[slot], LONGEST_BACK_OFF));
    }

    private boolean isInFlight(int slot) {
        return messages[slot] != null && sentAt[slot] != LOST;
    }

    private void lose(int slot) {
        sentAt[slot] = LOST;
        lost++;
    }

    private long release(long number) {
        int slot = slot(number);
        Held message = messages[slot];
        if (message == null) return -1;
        account.release(message);
        messages[slot] = null;
        if (sentAt[slot] == LOST) lost--;
        return resends[slot] == 0 ? sentAt[slot] : -1;
    }

    private int slot(long number) {
        return (int) number & (messages.length - 1);
    }

    /** A ring followed by its own copy holds each number where the doubled mask looks for it. */
    private void grow() {
        int size = messages.length;
        @Nullable Held[] doubled = new Held[2 * size];
        for (long number = first; number < next; number++)
            doubled[(int) number & (2 * size - 1)] = messages[slot(number)];
        messages = doubled;
        sentAt = Arrays.copyOf(sentAt, 2 * size);
        System.arraycopy(sentAt, 0, sentAt, size, size);
        resends = Arrays.copyOf(resends, 2 * size);
        System.arraycopy(resends, 0, resends, size, size);
    }
}
