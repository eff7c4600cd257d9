package dev.afterglow.testnet.internal.remote;

import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.measure.Observation;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.remote.TimelinePage.Moment;
import java.util.EnumMap;
import java.util.Map;

/** Writes one node's slots into the recorder, on our clock, and keeps account of how well the node was seen. */
final class Transcriber {
    private static final double NANOS_PER_MILLI = 1e6;

    private final int node;
    private final String url;
    private final Recorder recorder;

    private double offsetMillis = Double.NaN;
    private long worstErrorNanos = -1;
    private long absentThrough;
    private long measuredSlots;
    private long forgottenSlots;
    private int restarts;
    private boolean unsteady;
    private boolean wasSilent;

    Transcriber(int node, String url, Recorder recorder) {
        this.node = node;
        this.url = url;
        this.recorder = recorder;
    }

    /** The node does not answer, so slots go on without it. */
    synchronized void silent() {
        wasSilent = true;
        recorder.down(node);
    }

    /** The node is measured again after this slot. Earlier ones would show its catching up, or have gone without it. */
    synchronized void backAfter(long slot, boolean restarted) {
        if (restarted) restarts++;
        absentThrough = slot;
        recorder.down(node);
        recorder.backAfter(node, slot);
    }

    synchronized void write(TimelinePage.Slot slot, RemoteClock clock) {
        long number = slot.number();
        Map<Moment, Long> times = place(slot, clock);
        Hash block = slot.block();
        Long decided = times.get(block == null ? Moment.COMMITTED : Moment.FINAL);
        boolean counts = recorder.counts(number) && number > absentThrough;
        slot.transactions().ifPresent(count -> recorder.blockTransactions(number, count));
        if (decided == null) {
            if (counts) forgottenSlots++;
            recorder.unseen(node, number);
            return;
        }
        if (counts) measuredSlots++;
        times.forEach((moment, nanos) -> reached(number, moment, nanos));
        if (block == null) recorder.skipped(node, number, decided);
        else recorder.finalized(node, number, block, slot.path(), decided);
    }

    private Map<Moment, Long> place(TimelinePage.Slot slot, RemoteClock clock) {
        // Throughput and stalls are timed from the last slot of the warm-up.
        boolean used = recorder.counts(slot.number()) || recorder.counts(slot.number() + 1);
        Map<Moment, Long> times = new EnumMap<>(Moment.class);
        slot.times()
                .forEach((moment, reading) -> clock.place(reading).ifPresent(placed -> {
                    times.put(moment, placed.nanos());
                    if (!used) return;
                    worstErrorNanos = Math.max(worstErrorNanos, placed.errorNanos());
                    offsetMillis = (double) (reading - placed.nanos()) / NANOS_PER_MILLI;
                    unsteady |= clock.isUnsteady();
                }));
        return times;
    }

    private void reached(long slot, Moment moment, long nanos) {
        switch (moment) {
            case PROPOSED -> recorder.lastSliceBegan(slot, nanos);
            case BLOCK -> recorder.blockComplete(node, slot, nanos);
            case VOTE -> recorder.votedNotar(node, slot, nanos);
            case NOTAR -> recorder.weakNotar(node, slot, nanos);
            case STRONG -> recorder.strongCertificate(node, slot, nanos);
            case PARENT_READY -> recorder.parentReady(node, slot + 1, nanos);
            case FINAL, COMMITTED -> {}
        }
    }

    /** Adds this node's warnings to a result of so many slots. */
    synchronized Observation.Node report(RunResult.Builder result, long slots) {
        long missed = Math.max(0, slots - measuredSlots);
        String name = "node " + node + " (" + url + ")";
        if (restarts > 0 || wasSilent) {
            result.warning(name + (restarts > 0 ? " restarted" : " did not answer") + " during the run, and " + missed
                    + " slots were measured without it");
        }
        if (forgottenSlots > 0) {
            result.warning(name + " had no usable times for " + forgottenSlots
                    + " slots when they were read, so a stall may be only a gap in what was seen");
        }
        if (unsteady)
            result.warning("the clock of " + name
                    + " jumped or drifted fast, so its error is as large as the time between two probes");
        // Up to a whole microsecond, so that printing does not round the bound down.
        double errorMillis = worstErrorNanos < 0 ? Double.NaN : Math.ceil((double) worstErrorNanos / 1e3) / 1e3;
        return new Observation.Node(node, url, offsetMillis, errorMillis, restarts, missed);
    }
}
