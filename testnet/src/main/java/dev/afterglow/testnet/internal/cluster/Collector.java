package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.testnet.internal.measure.FinalityPath;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.Traffic;
import dev.afterglow.testnet.internal.topology.Faults;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;

/** Hands the nodes' sightings to a recorder, on one thread, so that no node spends its time on statistics. */
final class Collector {
    private static final int MOST_WAITING = 1 << 18;
    private static final int REMEMBERED_SLOTS = 128;

    private final Recorder recorder;
    private final Faults faults;
    private final BlockingQueue<Sighting> waiting = new LinkedBlockingQueue<>(MOST_WAITING);
    private final AtomicLong lost = new AtomicLong();

    /** Counts wait here until their slot is decided, since a run that is cut short leaves the last slots out. */
    private final NavigableMap<Long, List<Sighting>> undecided = new TreeMap<>();

    private final Map<Sighting.Kind, Long> totals = new EnumMap<>(Sighting.Kind.class);

    /** By block, since a slot may have several, and only the final one counts. */
    private final Map<BlockId, Integer> transactions = new HashMap<>();

    private long latestWindow;
    private boolean anotherSet;

    Collector(Recorder recorder, Faults faults) {
        this.recorder = recorder;
        this.faults = faults;
    }

    /** From any thread. Never waits. */
    void offer(Sighting sighting) {
        if (!waiting.offer(sighting)) lost.incrementAndGet();
    }

    void drain() {
        for (Sighting next = waiting.poll(); next != null; next = waiting.poll()) take(next);
        Map<Long, List<Sighting>> decided =
                undecided.headMap(recorder.progress().highestSlot(), true);
        decided.values()
                .forEach(counts -> counts.forEach(count -> totals.merge(count.kind(), count.value(), Long::sum)));
        decided.clear();
        long oldest = recorder.progress().highestSlot() - REMEMBERED_SLOTS;
        transactions.keySet().removeIf(block -> block.slot() < oldest);
    }

    /** Returns the sum of a count over the correct nodes and the counted slots. */
    long total(Sighting.Kind kind) {
        return totals.getOrDefault(kind, 0L);
    }

    /** Returns the first slot of the latest leader window that a correct node has entered. */
    long latestWindow() {
        return latestWindow;
    }

    boolean sawAnotherSet() {
        return anotherSet;
    }

    long lost() {
        return lost.get();
    }

    /** Reports the bytes, with the decided slots' share of the key batches that each node sends to each running peer. */
    void finish(Genesis genesis) {
        drain();
        int[] correct = faults.correct();
        long links = (long) correct.length * (correct.length + faults.byzantine().length - 1);
        long slots = recorder.progress().finalized() + recorder.progress().skipped();
        if (genesis.tuning().scheme().baseline() == null) {
            recorder.sent(
                    correct[0],
                    Traffic.KEYS,
                    links
                            * slots
                            * genesis.keySchedule().batchBytes()
                            / genesis.tuning().batchSlots());
        }
        recorder.sent(correct[0], Traffic.CERTIFICATES, total(Sighting.Kind.CERTIFICATE_BYTES));
        recorder.sent(correct[0], Traffic.VOTES, total(Sighting.Kind.VOTE_BYTES));
        recorder.sent(correct[0], Traffic.SHREDS, total(Sighting.Kind.SHRED_BYTES));
        recorder.sent(correct[0], Traffic.OTHER, total(Sighting.Kind.OTHER_BYTES));
    }

    private void finalized(Sighting sighting, FinalityPath path) {
        Integer count = transactions.get(new BlockId(sighting.slot(), sighting.block()));
        if (count != null) recorder.blockTransactions(sighting.slot(), count);
        recorder.finalized(sighting.node(), sighting.slot(), sighting.block(), path, sighting.value());
    }

    private void take(Sighting sighting) {
        int node = sighting.node();
        long slot = sighting.slot();
        long value = sighting.value();
        switch (sighting.kind()) {
            case PROPOSED -> recorder.lastSliceBegan(slot, value);
            case BLOCK -> recorder.blockComplete(node, slot, value);
            case VOTE -> recorder.votedNotar(node, slot, value);
            case NOTAR -> recorder.weakNotar(node, slot, value);
            case STRONG -> recorder.strongCertificate(node, slot, value);
            case PARENT_READY -> {
                recorder.parentReady(node, slot, value);
                if (faults.isCorrect(node)) latestWindow = Math.max(latestWindow, slot);
            }
            case FAST -> finalized(sighting, FinalityPath.FAST);
            case SLOW -> finalized(sighting, FinalityPath.SLOW);
            case ANCESTOR -> finalized(sighting, FinalityPath.ANCESTOR);
            case SKIPPED -> recorder.skipped(node, slot, value);
            case TRANSACTIONS -> transactions.put(new BlockId(slot, sighting.block()), (int) value);
            case ANOTHER_SET -> anotherSet = true;
            case LARGEST_DATAGRAM -> {
                if (faults.isCorrect(node)) recorder.datagram((int) value);
            }
            case VOTE_BYTES, CERTIFICATE_BYTES, SHRED_BYTES, OTHER_BYTES, DELAYED, OVERDUE -> {
                if (faults.isCorrect(node) && recorder.counts(slot))
                    undecided.computeIfAbsent(slot, unused -> new ArrayList<>()).add(sighting);
            }
        }
    }
}
