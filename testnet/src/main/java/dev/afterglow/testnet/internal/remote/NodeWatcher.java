package dev.afterglow.testnet.internal.remote;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.testnet.internal.measure.Observation;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import java.io.IOException;
import java.time.Duration;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Probes one node's clock and reads its timeline, in turns, on a thread of its own. */
final class NodeWatcher {
    /** Probes in a row, up to a number and a time. The first finds the node's threads asleep, and any may meet a busy core. */
    private record Burst(int probes, Duration time) {}

    private static final Burst USUAL = new Burst(16, Duration.ofMillis(50));

    /** Until both JVMs have compiled this path, it takes longer than a local network does. */
    private static final Burst FIRST = new Burst(500, Duration.ofMillis(500));

    /** A round trip that leaves nothing to gain from another. */
    private static final Duration QUICK = Duration.ofNanos(300_000);

    private static final Duration PAUSE = Duration.ofMillis(100);

    /** A shorter silence costs nothing, as the node keeps its times. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(3);

    /** Strong certificates and ParentReady come after the commit, so a slot is read only once it is this old. */
    private static final int SETTLING_DELTAS = 2;

    private static final Duration LONGEST_SETTLING = Duration.ofSeconds(5);

    private final int validator;
    private final NodeLine line;
    private final NetworkFacts facts;
    private final Transcriber transcriber;
    private final AtomicLong networkTip;
    private final Consumer<String> notices;
    private final long settlingNanos;

    private String session = "";
    private RemoteClock clock = new RemoteClock();
    private long lastHeard = System.nanoTime();
    private volatile long readThrough;
    private volatile long watchedUntil = Long.MIN_VALUE;
    private volatile boolean silent;

    /** Takes the highest slot that any follower has heard of, which they all keep up. */
    NodeWatcher(
            int validator,
            NodeLine line,
            NetworkFacts facts,
            Recorder recorder,
            AtomicLong networkTip,
            Consumer<String> notices) {
        this.validator = validator;
        this.line = line;
        this.facts = facts;
        this.networkTip = networkTip;
        this.notices = notices;
        transcriber = new Transcriber(validator, line.url().toString(), recorder);
        settlingNanos = Math.min(
                LONGEST_SETTLING.toNanos(), SETTLING_DELTAS * facts.delta().toNanos());
        readThrough = recorder.firstCountedSlot() - RunPlan.WARM_UP_SLOTS - 1;
    }

    /** Follows until interrupted. */
    void run() throws InterruptedException {
        while (true) {
            try {
                if (!session.isEmpty()) probe(clock.isFresh() ? FIRST : USUAL);
                read();
            } catch (IOException | Field.WrongException e) {
                onFailure(String.valueOf(e.getMessage()));
            }
            Thread.sleep(PAUSE.toMillis());
        }
    }

    boolean isSilent() {
        return silent;
    }

    long readThrough() {
        return readThrough;
    }

    /** Returns the time on our clock up to which all that the node finalized has been read, or the least long. */
    long watchedUntil() {
        return watchedUntil;
    }

    Observation.Node report(RunResult.Builder result, long slots) {
        if (line.wasLimited()) {
            result.warning("node " + validator + " (" + line.url()
                    + ") limited our calls, so its clock was probed less often; see calls_per_second in its settings");
        }
        return transcriber.report(result, slots);
    }

    private void probe(Burst burst) throws IOException, InterruptedException {
        long start = System.nanoTime();
        for (int i = 0;
                i < burst.probes() && System.nanoTime() - start < burst.time().toNanos();
                i++) {
            if (probe() < QUICK.toNanos() || line.wasLimited()) return;
        }
    }

    /** Returns the round trip in nanoseconds. */
    private long probe() throws IOException, InterruptedException {
        RpcClient.Timed answer = line.call("getClock");
        Field result = new Field("", answer.result());
        long reading = TimelinePage.time(result.get("nanos"));
        if (result.get("session").text().equals(session))
            clock.add(answer.sentNanos(), reading, answer.answeredNanos());
        return answer.answeredNanos() - answer.sentNanos();
    }

    private void read() throws IOException, InterruptedException {
        RpcClient.Timed answer = line.call("getTimeline", readThrough + 1);
        TimelinePage page = TimelinePage.read(new Field("", answer.result()));
        if (!page.network().equals(facts.id()) || page.validator() != validator) {
            throw new IOException(line.url() + " is now validator " + page.validator() + " of network "
                    + page.network().brief());
        }
        networkTip.accumulateAndGet(page.tip(), Math::max);
        onHeard(page.session());
        clock.add(answer.sentNanos(), page.nanos(), answer.answeredNanos());
        boolean caughtUp = page.tip() - readThrough <= page.slots().size();
        for (TimelinePage.Slot slot : page.slots()) {
            Long committed = slot.times().get(TimelinePage.Moment.COMMITTED);
            if (committed != null && page.nanos() - committed < settlingNanos) break;
            transcriber.write(withTransactions(slot), clock);
            readThrough = slot.number();
        }
        if (caughtUp) watchedUntil = answer.sentNanos() - settlingNanos;
    }

    /** A node has not counted a block that it fetched late, or that had a rival in its slot. */
    private TimelinePage.Slot withTransactions(TimelinePage.Slot slot) throws IOException, InterruptedException {
        if (slot.transactions().isPresent() || !slot.times().containsKey(TimelinePage.Moment.FINAL)) return slot;
        int count = line.call("getBlock", slot.number())
                .result()
                .path("transactions")
                .size();
        return new TimelinePage.Slot(slot.number(), slot.block(), OptionalInt.of(count), slot.path(), slot.times());
    }

    private void onHeard(String current) {
        boolean restarted = !session.isEmpty() && !session.equals(current);
        if (restarted) clock = new RemoteClock();
        if (restarted || silent) {
            transcriber.backAfter(networkTip.get(), restarted);
            notices.accept("Node " + validator + (restarted ? " has restarted." : " answers again."));
        }
        session = current;
        silent = false;
        lastHeard = System.nanoTime();
    }

    private void onFailure(String reason) {
        if (silent || System.nanoTime() - lastHeard < LONGEST_SILENCE.toNanos()) return;
        transcriber.silent();
        silent = true;
        notices.accept("Going on without node " + validator + ": " + reason);
    }
}
