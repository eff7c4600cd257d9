package dev.afterglow.testnet.internal.solo;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportConfig;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Runs the largest validator, which relays and leads the most, as a real node. The others follow a script: each sends
 * its four datagrams of a slot at a delay of its own, unrelated to its stake.
 */
public final class SoloBench {
    private static final long MILLI = 1_000_000;
    private static final long SPREAD = 80 * MILLI;
    private static final long[] ROUND_STARTS = {10 * MILLI, 70 * MILLI, 100 * MILLI, 130 * MILLI};
    private static final long ACKNOWLEDGE_AT = 170 * MILLI;
    private static final int ACKNOWLEDGEMENT = -1;
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** The script waits for the node, so a slow node must not time out. */
    private static final int DELTA_MILLIS = 5_000;

    /**
     * What the node used for each counted slot.
     *
     * @param cpuMillis by part; key generation and taking in the others' batches are spread over the slots they serve
     * @param slotMillis the pace that was kept, which is slower than asked if the node or the script fell behind
     * @param finalMillis the mean time from a block's shreds until the node finalized it, the script's delays included
     * @param voteBytes what the node sent each peer: votes, approvals or certificates, acknowledgements, and its keys
     */
    public record Result(
            VoteScheme scheme,
            int nodes,
            Map<String, Double> cpuMillis,
            double allocatedMegabytes,
            double heapMegabytes,
            double slotMillis,
            double finalMillis,
            double voteBytes) {
        public double totalCpuMillis() {
            return cpuMillis.values().stream().mapToDouble(Double::doubleValue).sum();
        }
    }

    private record Cue(long nanos, int validator, int round) {}

    private final ValidatorSet validators;
    private final int self;
    private final int warmUp;
    private final int slots;
    private final List<Identity> identities;
    private final Genesis genesis;
    private final List<Cue> cues = new ArrayList<>();
    private final AtomicLong proposed = new AtomicLong();
    private final AtomicInteger batchesMade = new AtomicInteger();
    private final Map<Long, Long> finalizedAt = new ConcurrentHashMap<>();

    /** The scheme's messages must fit a datagram, since the scripted validators have no streams. */
    public SoloBench(VoteScheme scheme, ValidatorSet validators, int warmUp, int slots, int slotMillis, long seed) {
        this.validators = validators;
        this.self = validators.atRank(0);
        this.warmUp = warmUp;
        this.slots = slots;
        this.identities = IntStream.range(0, validators.size())
                .parallel()
                .mapToObj(validator -> Identity.random())
                .toList();
        Genesis.Tuning usual = Genesis.Tuning.DEFAULT;
        // One batch covers the run, and the window that the node may begin at its end.
        int batchSlots = Math.max(usual.batchSlots(), warmUp + slots + Window.SLOTS);
        Genesis.Tuning tuning = new Genesis.Tuning(
                usual.version(), scheme, usual.winternitz(), slotMillis, DELTA_MILLIS, batchSlots, usual.maxSlices());
        // One endless epoch, since the script has signed for one run, and its validators announce none.
        this.genesis = Genesis.of(validators, identities, seed, tuning, "accounts", Map.of())
                .withRules(ChainRules.usual(0, validators.size(), 0));
        SplittableRandom random = new SplittableRandom(seed);
        for (int validator : peers()) {
            long delay = random.nextLong(SPREAD);
            for (int round = 0; round < ROUND_STARTS.length; round++) {
                cues.add(new Cue(ROUND_STARTS[round] + delay, validator, round));
            }
            cues.add(new Cue(ACKNOWLEDGE_AT + delay, validator, ACKNOWLEDGEMENT));
        }
        cues.sort(Comparator.comparingLong(Cue::nanos));
    }

    /** Runs in this empty folder, and tells how far it is. */
    public Result run(Path home, Consumer<String> progress) throws IOException {
        AtomicInteger signed = new AtomicInteger(1);
        Script script = new Script(
                genesis,
                identities,
                self,
                warmUp + slots,
                () -> progress.accept("signing the script: " + signed.incrementAndGet() + " of " + validators.size()
                        + " validators"));
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.freeRange(1));
        Node.createJournal(home, genesis, self);
        try (Stage stage = new Stage(validators, self, address)) {
            NodeConfig config = new NodeConfig(address, stage.addresses(), 1);
            long scriptHeap = Usage.liveHeapBytes();
            try (Node node = Node.open(home, genesis, identities.get(self), config, seam(script, stage))) {
                stage.link(node.transport());
                node.observe(observer());
                node.start();
                return measure(node, stage, script, scriptHeap, progress);
            }
        }
    }

    private Result measure(Node node, Stage stage, Script script, long scriptHeap, Consumer<String> progress)
            throws IOException {
        boolean hasBatches = genesis.tuning().scheme().baseline() == null;
        await(node, stage, () -> !hasBatches || batchesMade.get() > 0);
        long intakeNanos = handOverBatches(node, script);
        for (int peer : peers()) {
            node.post(new Event.Streamed(peer, new StreamMessage.Witness(List.of(), true)));
        }
        Usage.Mark before = new Usage.Mark();
        long start = 0;
        long bytesBefore = 0;
        long finalNanos = 0;
        for (int slot = 1; slot <= warmUp + slots; slot++) {
            progress.accept("slot " + slot + " of " + (warmUp + slots) + (slot <= warmUp ? ", warming up" : ""));
            if (slot == warmUp + 1) {
                before = new Usage.Mark();
                start = System.nanoTime();
                bytesBefore = node.counters().bytesSent(TrafficClass.RELIABLE);
            }
            long nanos = play(slot, node, stage, script);
            finalNanos += slot > warmUp ? nanos : 0;
        }
        double voteBytes = (double) (node.counters().bytesSent(TrafficClass.RELIABLE) - bytesBefore)
                / (validators.size() - 1)
                / slots;
        double slotMillis = (double) (System.nanoTime() - start) / MILLI / slots;
        Usage used = Usage.since(before);
        if (!node.chain().tip().equals(script.block(warmUp + slots))) {
            throw new IllegalStateException(
                    "the node's chain ends at " + node.chain().tip() + ", not at the script's last block");
        }
        double heap = (Usage.liveHeapBytes() - scriptHeap) / 1e6;
        Map<String, Double> cpu = new TreeMap<>();
        used.cpuNanos().forEach((role, nanos) -> cpu.put(role, (double) nanos / MILLI / slots));
        if (hasBatches) {
            int batchSlots = genesis.tuning().batchSlots();
            cpu.put(Usage.KEYS, millisPerSlotOfKeys());
            cpu.put("others' key batches", (double) intakeNanos / MILLI / batchSlots);
            voteBytes += (double) genesis.keySchedule().batchBytes() / batchSlots;
        }
        return new Result(
                genesis.tuning().scheme(),
                validators.size(),
                cpu,
                used.allocatedBytes() / 1e6 / slots,
                heap,
                slotMillis,
                (double) finalNanos / MILLI / slots,
                voteBytes);
    }

    /** Returns how long the node took to finalize the slot's block. */
    private long play(int slot, Node node, Stage stage, Script script) throws IOException {
        Schedule schedule = node.parameters().schedule();
        int leader = schedule.leader(slot);
        if (leader == self) {
            await(node, stage, () -> proposed.get() >= slot);
        }
        long start = System.nanoTime();
        for (Shred shred : script.shreds(slot)) {
            int relay = schedule.relay(slot, shred.slice(), shred.index());
            int sender = relay == self ? leader : relay;
            stage.queue(sender, script.encode(shred), false);
            stage.flush(sender);
        }
        for (Cue cue : cues) {
            stage.listenUntil(start + cue.nanos);
            if (cue.round != ACKNOWLEDGEMENT) {
                script.round(cue.validator, slot, cue.round)
                        .forEach(message -> stage.queue(cue.validator, message, true));
            }
            stage.flush(cue.validator);
        }
        await(node, stage, () -> node.rootSlot() >= slot && node.chain().tip().slot() >= slot);
        if (schedule.leader(slot + 1L) != self) {
            stage.listenUntil(start + node.parameters().slotNanos());
        }
        return Objects.requireNonNull(finalizedAt.remove((long) slot)) - start;
    }

    private void await(Node node, Stage stage, BooleanSupplier condition) throws IOException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            if (node.failure().isDone() || System.nanoTime() - deadline > 0) {
                throw new IllegalStateException(
                        "the node stopped at slot " + node.rootSlot(),
                        node.failure().getNow(null));
            }
            stage.listenUntil(System.nanoTime() + 5 * MILLI);
            for (int peer : peers()) {
                stage.flush(peer);
            }
        }
    }

    /** Returns the CPU time that the node's thread took for them. */
    private long handOverBatches(Node node, Script script) {
        long before = cpuNanosOfLoop(node);
        script.batches()
                .forEach(batch -> node.post(new Event.Streamed(batch.validator(), new StreamMessage.Batch(batch))));
        return cpuNanosOfLoop(node) - before;
    }

    private static long cpuNanosOfLoop(Node node) {
        return CompletableFuture.supplyAsync(
                        ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime,
                        node.transport().eventLoop())
                .join();
    }

    /** Renewal does not keep step with the counted slots, so a whole batch is timed instead. */
    private double millisPerSlotOfKeys() {
        ScheduledKeys keys =
                new ScheduledKeys(genesis.keySchedule(), genesis.identities(), self, identities.get(self), 1);
        long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        try {
            keys.generate(0, () -> {});
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while making keys", e);
        }
        return (double) (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before)
                / MILLI
                / genesis.tuning().batchSlots();
    }

    private NodeSeam seam(Script script, Stage stage) {
        return new NodeSeam() {
            @Override
            public long wallMillis() {
                // The script has signed for the node's blocks beforehand, and a clock before 1970 stamps them with
                // zero.
                return Integer.MIN_VALUE;
            }

            @Override
            public TransportConfig transport(TransportConfig config) {
                return stage.attach(config);
            }

            @Override
            public Setup setup(Setup setup) {

                return new Setup(
                        setup.parameters(),
                        self,
                        script.cast.keysOf(self, setup.keys()),
                        setup.coder(),
                        setup.source(),
                        setup.verifyAhead());
            }
        };
    }

    private NodeObserver observer() {
        return new NodeObserver() {
            @Override
            public void onEffect(Effect effect, long nanoTime) {
                if (effect instanceof Effect.Proposed block) {
                    proposed.set(block.block().slot());
                } else if (effect instanceof Effect.Finalized finalized) {
                    finalizedAt.put(finalized.block().slot(), nanoTime);
                } else if (effect instanceof Effect.StreamToAll all && all.message() instanceof StreamMessage.Batch) {
                    batchesMade.incrementAndGet();
                }
            }
        };
    }

    private int[] peers() {
        return IntStream.range(0, validators.size())
                .filter(validator -> validator != self)
                .toArray();
    }
}
