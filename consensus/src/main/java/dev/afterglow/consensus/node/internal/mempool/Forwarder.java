package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Sends this node's own transactions to the coming leaders, once for each window, until a block holds them. */
final class Forwarder {
    /** The consensus threads at both ends do the encryption, so a backlog goes out in portions. */
    private static final int BYTES_PER_ROUND = 128 << 10;

    private final Schedule schedule;
    private final int self;
    private final PeerFrames peers;
    private final MempoolObserver observer;
    private final long slotsAhead;

    Forwarder(Parameters parameters, int self, PeerFrames peers, MempoolObserver observer) {
        this.schedule = parameters.schedule();
        this.self = self;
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

    /** Sends one portion. */
    Sent forward(Collection<Entry> entries, long slotInProgress) {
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
        // A leader that goes on to another window gets them again, as the first frame may have been lost.
        Map<Integer, Long> lastWindows = new LinkedHashMap<>();
        for (long window = Window.of(slotInProgress); window <= lastWindow; window++) {
            lastWindows.put(schedule.leader(window * Window.SLOTS + 1), window);
        }
        lastWindows.remove(self);
        lastWindows.forEach((leader, window) -> send(
                leader,
                portion.stream()
                        .filter(entry -> entry.forwardedWindow < window)
                        .map(entry -> entry.bytes)
                        .toList()));
        portion.forEach(entry -> entry.forwardedWindow = lastWindow);
        if (portion.isEmpty()) {
            return Sent.NOTHING;
        }
        return bytes >= BYTES_PER_ROUND ? Sent.SOME : Sent.ALL;
    }

    /** A leader that cannot be reached misses them, and the next one gets them. */
    private void send(int leader, List<byte[]> transactions) {
        for (int from = 0; from < transactions.size(); from += Frames.MAX_TRANSACTIONS) {
            List<byte[]> part =
                    transactions.subList(from, Math.min(transactions.size(), from + Frames.MAX_TRANSACTIONS));
            if (!peers.send(leader, Frames.of(part))) {
                return;
            }
            observer.count(Flow.FORWARDED, part.size());
        }
    }
}
