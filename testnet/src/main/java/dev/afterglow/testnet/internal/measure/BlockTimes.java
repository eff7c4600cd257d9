package dev.afterglow.testnet.internal.measure;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** When each node reached each milestone in one slot. Only the first time counts. */
public final class BlockTimes {
    private static final long NEVER = Long.MIN_VALUE;
    private static final double NANOS_PER_MILLI = 1e6;
    private static final int MILESTONES = Milestone.values().length;

    private final long slot;
    private final int nodes;
    private final long[] times;
    private final @Nullable FinalityPath[] paths;
    private final BitSet decided = new BitSet();
    private final BitSet absent = new BitSet();
    private int settledCount;
    private double seconds = Double.NaN;
    private boolean skipped;
    private long @Nullable [] cpu;
    private long sentAt = NEVER;
    private int transactions;

    BlockTimes(long slot, int nodes) {
        this.slot = slot;
        this.nodes = nodes;
        times = new long[MILESTONES * nodes];
        Arrays.fill(times, NEVER);
        paths = new FinalityPath[nodes];
    }

    public long slot() {
        return slot;
    }

    /** Tells whether the finalized chain passes over this slot. */
    public boolean isSkipped() {
        return skipped;
    }

    /** From the start of the first counted slot until this one's last slice began or, without a block, until it was decided. */
    public double seconds() {
        return seconds;
    }

    /** Milliseconds after the last slice began, or not-a-number if either time is unknown or the node was down. */
    public double millis(int node, Milestone milestone) {
        long time = times[milestone.ordinal() * nodes + node];
        return time == NEVER || sentAt == NEVER || absent.get(node)
                ? Double.NaN
                : Math.max(0, time - sentAt) / NANOS_PER_MILLI;
    }

    /** Modelled CPU time on the way to finalization, or not-a-number. */
    public double cpuMillis(int node) {
        return cpu == null ? Double.NaN : cpu[node] / NANOS_PER_MILLI;
    }

    /** Null if the node did not finalize the block. */
    public @Nullable FinalityPath path(int node) {
        return paths[node];
    }

    void sent(long nanos) {
        if (sentAt == NEVER) sentAt = nanos;
    }

    void reached(int node, Milestone milestone, long nanos) {
        int index = milestone.ordinal() * nodes + node;
        if (times[index] == NEVER) times[index] = nanos;
    }

    void finalized(int node, FinalityPath path, long nanos) {
        reached(node, Milestone.FINAL, nanos);
        if (paths[node] == null) paths[node] = path;
    }

    void spent(int node, long cpuNanos) {
        if (cpu == null) cpu = new long[nodes];
        cpu[node] += cpuNanos;
    }

    void decide(int node) {
        if (!decided.get(node) && !absent.get(node)) settledCount++;
        decided.set(node);
    }

    /** The node is down. Unless it has decided the slot already, it is neither waited for nor measured. */
    void excuse(int node) {
        if (decided.get(node) || absent.get(node)) return;
        absent.set(node);
        settledCount++;
    }

    boolean isAbsent(int node) {
        return absent.get(node);
    }

    /** How many nodes have finalized or skipped the slot, or are excused. It is 0 until one has decided. */
    int decidedCount() {
        return decided.isEmpty() ? 0 : settledCount;
    }

    void close(Decisions.Decision decision, TimelineGatherer timeline) {
        skipped = decision.block() == null;
        seconds = timeline.secondsOf(sentAt == NEVER ? decision.nanos() : sentAt);
    }

    int transactions() {
        return transactions;
    }

    void holds(int count) {
        transactions = count;
    }
}
