package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sends this node's own transactions to the coming leaders, once for each window, until a block holds them. */
final class Forwarder {
    /** The consensus threads at both ends do the encryption, so a backlog goes out in portions. */
    private static final int BYTES_PER_ROUND = 128 << 10;

    private final PeerFrames peers;
    private final MempoolObserver observer;
    private final long slotsAhead;

    Forwarder(Parameters parameters, PeerFrames peers, MempoolObserver observer) {
        this.peers = peers;
        this.observer = observer;
        // A leader must have them when it starts, and they may be on their way for as long as delta.
        this.slotsAhead = Math.min(2L * Window.SLOTS, 1 + parameters.deltaNanos() / parameters.slotNanos());
    }

    /** How much of what was waiting a round has sent. */
    enum Sent {
        NOTHING,
        SOME,
        ALL
    }

    /**
     * Where transactions go.
     *
     * @param members those of the run that this node is in
     * @param upstream if there is one, it takes the frames in place of the leaders, and tells whether it could
     */
    record Route(Audience members, @Nullable Predicate<byte[]> upstream) {}

    /** Sends one portion. */
    Sent forward(Collection<Entry> entries, long slotInProgress, Route route) {
        List<Entry> portion = new ArrayList<>();
        long lastWindow = Window.of(slotInProgress + slotsAhead);
        long bytes = 0;
        for (Entry entry : entries) {
            if (entry.awaitsBlock() && entry.forwardedWindow < lastWindow) {
                portion.add(entry);
                bytes += entry.bytes.length;
                if (bytes >= BYTES_PER_ROUND) {
                    break;
                }
            }
        }
        if (route.upstream != null) {
            send(route.upstream, portion, lastWindow);
        } else {
            leadersUpTo(lastWindow, slotInProgress, route.members)
                    .forEach((link, window) -> send(frame -> peers.send(link, frame), portion, window));
        }
        portion.forEach(entry -> entry.forwardedWindow = lastWindow);
        if (portion.isEmpty()) {
            return Sent.NOTHING;
        }
        return bytes >= BYTES_PER_ROUND ? Sent.SOME : Sent.ALL;
    }

    /**
     * Returns the links to the coming leaders, each with its last window. One that goes on to another window gets the
     * transactions again, as the first frame may have been lost.
     */
    private static Map<Integer, Long> leadersUpTo(long lastWindow, long slotInProgress, Audience members) {
        Schedule schedule = Objects.requireNonNull(members.run()).schedule();
        Map<Integer, Long> lastWindows = new LinkedHashMap<>();
        for (long window = Window.of(slotInProgress); window <= lastWindow; window++) {
            lastWindows.put(members.linkOf(schedule.leader(window * Window.SLOTS + 1)), window);
        }
        // This node has no link to itself.
        lastWindows.remove(Membership.NONE);
        return lastWindows;
    }

    /** A leader that cannot be reached misses them, and the next one gets them. */
    private void send(Predicate<byte[]> taker, List<Entry> portion, long window) {
        List<byte[]> transactions = portion.stream()
                .filter(entry -> entry.forwardedWindow < window)
                .map(entry -> entry.bytes)
                .toList();
        for (int from = 0; from < transactions.size(); from += Frames.MAX_TRANSACTIONS) {
            List<byte[]> part =
                    transactions.subList(from, Math.min(transactions.size(), from + Frames.MAX_TRANSACTIONS));
            if (!taker.test(Frames.of(part))) {
                return;
            }
            observer.count(Flow.FORWARDED, part.size());
        }
    }
}
