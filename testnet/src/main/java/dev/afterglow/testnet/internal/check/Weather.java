package dev.afterglow.testnet.internal.check;

import java.util.random.RandomGenerator;

/**
 * How long messages, syncs and key generation take. Delta bounds a whole hop after GST: the network gets 80% of it,
 * and the rest is left for two syncs and the waits of a busy node.
 */
final class Weather {
    private static final long MOST_DELAY = TrialPlan.deltas(0.8);
    private static final long MOST_SYNC = TrialPlan.deltas(0.04);
    private static final long MOST_BUSY = TrialPlan.deltas(0.02);

    private enum Delays {
        SHORT,
        UNIFORM,
        /** Each link is either as fast or as slow as can be. */
        EXTREME
    }

    private final Agenda agenda;
    private final Log log;
    private final RandomGenerator random;
    private final long gst;
    private final Delays delays;
    private final long slowLinks;
    private final long mostByzantineDelay;
    private final boolean busy;

    // Before GST.
    private final int latePercent;
    private final long mostLateness;
    private final int lossPercent;
    private final int duplicatePercent;
    private final boolean slowDisks;

    Weather(TrialPlan plan, Agenda agenda, Log log, RandomGenerator random) {
        this.agenda = agenda;
        this.log = log;
        this.random = random;
        this.gst = plan.gst;
        this.delays = plan.calm ? Delays.SHORT : Delays.values()[random.nextInt(Delays.values().length)];
        this.slowLinks = random.nextLong();
        this.mostByzantineDelay = TrialPlan.deltas(TrialPlan.oneOf(random, 1, 1, 8, 30) / 10.0);
        this.busy = random.nextInt(4) > 0;
        this.latePercent = TrialPlan.oneOf(random, 0, 0, 3, 15, 50);
        this.mostLateness = TrialPlan.deltas(TrialPlan.oneOf(random, 2, 6, 12));
        this.lossPercent = TrialPlan.oneOf(random, 0, 0, 0, 5, 30);
        this.duplicatePercent = TrialPlan.oneOf(random, 0, 0, 10);
        this.slowDisks = random.nextInt(4) == 0;
    }

    /** Returns when a packet that is sent at this time arrives. */
    long arrival(Host from, Host to, long sent) {
        if (!from.isCorrect()) {
            return sent + random.nextLong(mostByzantineDelay);
        }
        long delay = switch (delays) {
            case SHORT -> random.nextLong(MOST_DELAY / 8);
            case UNIFORM -> random.nextLong(MOST_DELAY);
            case EXTREME -> (slowLinks >>> (from.number * 7 + to.number) & 1) == 0 ? 1 : MOST_DELAY;
        };
        if (strikes(latePercent, Mishap.LONG_DELAY)) {
            delay += random.nextLong(mostLateness);
        }
        return Math.min(sent + delay, Math.max(sent, gst) + MOST_DELAY);
    }

    boolean loses() {
        return strikes(lossPercent, Mishap.LOSS);
    }

    boolean duplicates() {
        return strikes(duplicatePercent, Mishap.DUPLICATION);
    }

    /** Returns when a lost vote is sent again. */
    long retransmission() {
        return Math.min(agenda.now() + random.nextLong(TrialPlan.deltas(3)), gst);
    }

    /** Returns when a sync, or a key generation, that begins now is done. */
    long diskDone() {
        long done = agenda.now() + random.nextLong(MOST_SYNC);
        return slowDisks && strikes(20, Mishap.SLOW_DISK) ? Math.min(done + random.nextLong(mostLateness), gst) : done;
    }

    /** Returns how long a node goes on taking events before it flushes. */
    long busyTime() {
        return busy ? random.nextLong(MOST_BUSY) : 0;
    }

    private boolean strikes(int percent, Mishap fault) {
        boolean strikes = percent > 0 && agenda.now() < gst && random.nextInt(100) < percent;
        if (strikes) {
            log.fault(fault);
        }
        return strikes;
    }
}
