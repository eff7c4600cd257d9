package dev.afterglow.consensus.node.internal.checkpoint;

import java.util.HashMap;
import java.util.Map;

/** Counts the frames of one kind that wait for the checkpoints' thread, by link and in all. Thread-safe. */
final class FrameBacklog {
    /** What a waiting frame takes besides its bytes. */
    private static final int OVERHEAD_BYTES = 128;

    private final int mostPerLink;
    private final long mostBytes;
    private final Map<Integer, Integer> byLink = new HashMap<>();
    private long bytes;

    FrameBacklog(int mostPerLink, long mostBytes) {
        this.mostPerLink = mostPerLink;
        this.mostBytes = mostBytes;
    }

    /** Returns false, with nothing counted, if there is no room. */
    synchronized boolean add(int link, byte[] frame) {
        if (byLink.getOrDefault(link, 0) >= mostPerLink || bytes + frame.length + OVERHEAD_BYTES > mostBytes) {
            return false;
        }
        byLink.merge(link, 1, Integer::sum);
        bytes += frame.length + OVERHEAD_BYTES;
        return true;
    }

    synchronized void remove(int link, byte[] frame) {
        byLink.computeIfPresent(link, (same, count) -> count == 1 ? null : count - 1);
        bytes -= frame.length + OVERHEAD_BYTES;
    }
}
