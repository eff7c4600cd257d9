package dev.afterglow.testnet.internal.measure;

import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.measure.Decisions.Decision;
import java.util.Arrays;
import java.util.BitSet;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what happens in one scheme's run. Any thread may call it, with events in any order. Times are nanoseconds on
 * one clock, real or virtual. Faulty nodes may report like the rest; only the start of their blocks is used.
 *
 * <p>A slot is summed up and forgotten soon after every correct node has decided it, so memory does not grow with the run.
 */
public final class Recorder {
    /** Strong certificates and ParentReady come after finalization, so a decided slot stays open this many more. */
    private static final int SETTLING_SLOTS = 32;

    /** A node that falls further behind than this is no longer waited for. */
    private static final int MOST_OPEN_SLOTS = 512;

    /** When a run is cut short, the nodes are not expected to have all decided the last slots. */
    private static final int SLOTS_IN_FLIGHT = 4;

    /**
     * The counted slots that some correct node has decided so far.
     *
     * @param highestSlot the highest slot decided, counted or not
     * @param latestMillis the median latency of the latest block that every correct node finalized, or not-a-number
     */
    public record Progress(long highestSlot, long finalized, long skipped, double latestMillis) {}

    private final RunPlan plan;
    private final String scheme;
    private final long firstSlot;
    private final long lastSlot;
    private final Leaders leaders;
    private final Consumer<BlockTimes> onBlock;
    private final int[] correct;
    private final Decisions decisions = new Decisions();
    private final NavigableMap<Long, BlockTimes> open = new TreeMap<>();
    private final SlotCounter counter;
    private final LatencyGatherer latencies;
    private final LoadGatherer load = new LoadGatherer();
    private final TimelineGatherer timeline;

    /** By node: the last slot that it is excused from, having been down. */
    private final long[] absentThrough;

    private long closedThrough;
    private long highestDecided;
    private long finalizedSoFar;
    private long skippedSoFar;
    private long decidedByAll;
    private @Nullable BlockTimes latestComplete;

    /**
     * @param startSlot the highest slot that was decided before the run: 0, unless a kept network is resumed
     * @param onBlock is given each counted slot, finalized or skipped, in order
     */
    public Recorder(RunPlan plan, String scheme, long startSlot, Leaders leaders, Consumer<BlockTimes> onBlock) {
        this.plan = plan;
        this.scheme = scheme;
        this.leaders = leaders;
        this.onBlock = onBlock;
        firstSlot = startSlot + RunPlan.WARM_UP_SLOTS + 1;
        lastSlot = plan.slots().isPresent() ? firstSlot + plan.slots().getAsLong() - 1 : Long.MAX_VALUE;
        closedThrough = firstSlot - 1;
        correct = plan.faults().correct();
        counter = new SlotCounter(plan.topology().validators(), correct.length);
        latencies = new LatencyGatherer(plan.topology(), correct);
        timeline = new TimelineGatherer(lastSlot, plan.slotTime());
        absentThrough = new long[plan.topology().size()];
    }

    public String scheme() {
        return scheme;
    }

    public Leaders leaders() {
        return leaders;
    }

    public long firstCountedSlot() {
        return firstSlot;
    }

    /** The largest long, in a run without end. */
    public long lastCountedSlot() {
        return lastSlot;
    }

    public boolean counts(long slot) {
        return slot >= firstSlot && slot <= lastSlot;
    }

    /** Returns when the first counted slot began: when the slot before it was decided, unless a counted block went out sooner. */
    public synchronized OptionalLong startNanos() {
        return timeline.start();
    }

    /** A fault is carried out. */
    public synchronized void fault(Fault fault, long nanos) {
        if (fault instanceof Fault.Kill kill) down(kill.node());
        if (fault instanceof Fault.Restart restart) absentThrough[restart.node()] = highestDecided;
        BitSet running = new BitSet();
        Arrays.stream(correct)
                .filter(node -> absentThrough[node] != Long.MAX_VALUE)
                .forEach(running::set);
        timeline.fault(fault, nanos, running);
    }

    /** The node has stopped. The slots that it misses are measured without it. */
    public synchronized void down(int node) {
        if (!plan.faults().isCorrect(node)) return;
        absentThrough[node] = Long.MAX_VALUE;
        for (BlockTimes times : open.values()) {
            times.excuse(node);
            if (isDecidedByAll(times)) decidedByAll = Math.max(decidedByAll, times.slot());
        }
    }

    /** A node that was {@linkplain #down down} is measured again after this slot. */
    public synchronized void backAfter(int node, long slot) {
        absentThrough[node] = slot;
    }

    /** The node's times in this slot are not known, so the slot is measured without it. */
    public synchronized void unseen(int node, long slot) {
        if (isOpen(slot)) timesOf(slot).excuse(node);
    }

    /** The nodes are no longer watched. If counted slots are still undecided, the time until now was a stall. */
    public synchronized void endAt(long nanos) {
        timeline.endAt(nanos);
    }

    /** The slot's leader starts to send the last slice. */
    public synchronized void lastSliceBegan(long slot, long nanos) {
        if (!isOpen(slot)) return;
        timeline.startAt(nanos);
        timesOf(slot).sent(nanos);
    }

    public void blockComplete(int node, long slot, long nanos) {
        reached(node, slot, Milestone.BLOCK, nanos);
    }

    public void votedNotar(int node, long slot, long nanos) {
        reached(node, slot, Milestone.VOTE, nanos);
    }

    public void weakNotar(int node, long slot, long nanos) {
        reached(node, slot, Milestone.NOTAR, nanos);
    }

    public void strongCertificate(int node, long slot, long nanos) {
        reached(node, slot, Milestone.STRONG, nanos);
    }

    /** The node has ParentReady for the window that starts with this slot. */
    public void parentReady(int node, long firstSlotOfWindow, long nanos) {
        reached(node, firstSlotOfWindow - 1, Milestone.PARENT_READY, nanos);
    }

    public synchronized void finalized(int node, long slot, Hash block, FinalityPath path, long nanos) {
        if (!plan.faults().isCorrect(node)) return;
        if (isOpen(slot)) timesOf(slot).finalized(node, path, nanos);
        decide(new Decision(slot, block, node, nanos));
    }

    /** The node's finalized chain passes over this slot. A Skip certificate alone is not that: its block may yet be an ancestor. */
    public synchronized void skipped(int node, long slot, long nanos) {
        if (plan.faults().isCorrect(node)) decide(new Decision(slot, null, node, nanos));
    }

    /** Adds modelled CPU time that lay on the node's way to finalizing this slot. */
    public synchronized void cpuOnPath(int node, long slot, long cpuNanos) {
        if (isOpen(slot)) timesOf(slot).spent(node, cpuNanos);
    }

    /** How many transactions the slot's finalized block holds. Saying so again changes nothing. */
    public synchronized void blockTransactions(long slot, int count) {
        if (isOpen(slot)) timesOf(slot).holds(count);
    }

    /** One transaction took this long from submission to finality. */
    public synchronized void transactionFinalized(long elapsedNanos) {
        load.transactionFinalized(elapsedNanos);
    }

    /** Adds payload that the node sent, to all its peers together, for the counted slots. Totals will do. */
    public synchronized void sent(int node, Traffic kind, long bytes) {
        if (plan.faults().isCorrect(node)) load.sent(kind, bytes);
    }

    /** A correct node sent a datagram with this much payload. The largest will do. */
    public synchronized void datagram(int bytes) {
        load.datagram(bytes);
    }

    public synchronized Progress progress() {
        double latest = latestComplete == null ? Double.NaN : latencies.halfStakeMillis(latestComplete);
        return new Progress(highestDecided, finalizedSoFar, skippedSoFar, latest);
    }

    /** Whether every correct node has decided every counted slot that is still waited for. */
    public synchronized boolean isComplete() {
        return decidedByAll == lastSlot
                && open.size() == lastSlot - closedThrough
                && open.values().stream().allMatch(this::isDecidedByAll);
    }

    public synchronized boolean agrees() {
        return decisions.disagreement().isEmpty();
    }

    /** Ends the recording. The result has failed already if the nodes disagree or finalized nothing. */
    public synchronized RunResult.Builder finish() {
        long through = highestDecided >= lastSlot ? lastSlot : Math.max(decidedByAll, highestDecided - SLOTS_IN_FLIGHT);
        while (!open.isEmpty() && open.firstKey() <= through) closeOldest();
        open.clear();
        closedThrough = Long.MAX_VALUE;

        SlotCounts slots = counter.counts();
        Load carried = load.load(slots.total(), correct.length, plan.topology().size() - 1);
        var result =
                new RunResult.Builder(scheme, agrees(), slots, latencies.latencies(), carried, timeline.timeline());
        decisions.disagreement().ifPresent(result::failure);
        Diagnosis.explain(plan, slots, highestDecided > 0, result);
        return result;
    }

    private synchronized void reached(int node, long slot, Milestone milestone, long nanos) {
        if (isOpen(slot) && plan.faults().isCorrect(node)) timesOf(slot).reached(node, milestone, nanos);
    }

    private void decide(Decision decision) {
        long slot = decision.slot();
        highestDecided = Math.max(highestDecided, slot);
        boolean first = decisions.add(decision);
        if (decision.block() != null) leaders.onFinal(slot);
        if (first && slot == firstSlot - 1) load.startAt(decision.nanos());
        if (slot >= firstSlot - 1) timeline.startAt(decision.nanos());
        if (decision.block() != null) timeline.finalized(decision.node(), slot, decision.nanos());
        if (!isOpen(slot)) return;
        if (first && decision.block() == null && !leaders.isBetweenEpochs(slot)) skippedSoFar++;
        if (first && decision.block() != null) finalizedSoFar++;

        BlockTimes times = timesOf(slot);
        times.decide(decision.node());
        if (isDecidedByAll(times) && slot > decidedByAll) {
            decidedByAll = slot;
            if (decision.block() != null) latestComplete = times;
        }
        while (!open.isEmpty() && isSettled(open.firstEntry().getValue())) closeOldest();
    }

    private boolean isSettled(BlockTimes times) {
        long age = Math.min(highestDecided, lastSlot) - times.slot();
        // Never past a gap: a node that finalizes a long chain at once may report its newest block first.
        boolean complete = times.slot() == closedThrough + 1 && isDecidedByAll(times);
        return age >= (complete ? SETTLING_SLOTS : MOST_OPEN_SLOTS);
    }

    private void closeOldest() {
        BlockTimes times = open.pollFirstEntry().getValue();
        long slot = times.slot();
        closedThrough = slot;
        Decision decision = decisions.of(slot);
        if (decision == null || (decision.block() == null && leaders.isBetweenEpochs(slot))) return;
        times.close(decision, timeline);
        onBlock.accept(times);
        if (decision.block() == null) {
            counter.skipped(times, plan.faults().isCorrect(leaders.of(slot)));
            return;
        }
        counter.finalized(times);
        latencies.add(times, leaders.of(slot + 1));
        load.finalized(times.transactions(), decision.nanos());
    }

    private boolean isDecidedByAll(BlockTimes times) {
        return times.decidedCount() == correct.length;
    }

    private boolean isOpen(long slot) {
        return slot > closedThrough && slot <= lastSlot;
    }

    private BlockTimes timesOf(long slot) {
        return open.computeIfAbsent(slot, this::newTimes);
    }

    private BlockTimes newTimes(long slot) {
        BlockTimes times = new BlockTimes(slot, plan.topology().size());
        for (int node : correct) {
            if (slot <= absentThrough[node]) times.excuse(node);
        }
        return times;
    }
}
