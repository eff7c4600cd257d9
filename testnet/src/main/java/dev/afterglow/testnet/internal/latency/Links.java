package dev.afterglow.testnet.internal.latency;

import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.time.Duration;
import java.util.SplittableRandom;

/** The paths between nodes: how long a datagram takes, and whether it is lost. */
final class Links {
    /** The transport's longest wait for an acknowledgement beyond the round trip and its margin. */
    private static final long LONGEST_HOLD = Duration.ofMillis(64).toNanos();

    /** Bounds the number of windows. */
    private static final long LEAST_DELAY = 50_000;

    private static final long LEAST_MARGIN = Duration.ofMillis(10).toNanos();
    private static final long LONGEST_BACK_OFF = Duration.ofSeconds(1).toNanos();
    private static final long GIVE_UP_AFTER = Duration.ofMinutes(1).toNanos();

    /** By sender, then by receiver. */
    private final int[][] delays;

    private final long jitter;

    private final SplittableRandom random;
    private LinkFaults faults;
    private long shortest = Integer.MAX_VALUE;

    Links(Topology topology, Duration jitter, double loss, long seed) {
        int nodes = topology.size();
        this.delays = new int[nodes][nodes];
        this.jitter = jitter.toNanos();
        this.faults = LinkFaults.none(nodes, loss);
        this.random = new SplittableRandom(seed);
        for (int from = 0; from < nodes; from++) {
            for (int to = 0; to < nodes; to++) {
                delays[from][to] =
                        (int) Math.max(LEAST_DELAY, Math.min(Integer.MAX_VALUE, topology.delayNanos(from, to)));
                shortest = from == to ? shortest : Math.min(shortest, delays[from][to]);
            }
        }
    }

    /** Returns a time that nothing takes less than. */
    long shortest() {
        return shortest;
    }

    void apply(Fault fault) {
        faults = faults.after(fault);
    }

    /** A link that loses every datagram is given up, and its stream with it. */
    boolean isCut(int one, int other) {
        return faults.separates(one, other) || faults.loss() == 1;
    }

    long delay(int from, int to) {
        return delays[from][to] + faults.delayNanos(from, to);
    }

    /** Returns how many times a reliable datagram is sent, on average. */
    double sendsPerDatagram() {
        return 1 / (1 - Math.min(faults.loss(), 0.99));
    }

    /** Draws when a bundle that has left by this time arrives, which may be {@link ModelledNetwork#NEVER}. */
    long arrival(Bundle bundle, int to, long sent) {
        long arrival = sent + delay(bundle.sender(), to) + (jitter == 0 ? 0 : random.nextLong(jitter + 1));
        if (faults.loss() == 0) {
            return arrival;
        }
        if (!bundle.isReliable()) {
            return lostOf(bundle.datagrams()) == 0 ? arrival : ModelledNetwork.NEVER;
        }
        long roundTrip = delay(bundle.sender(), to) + delay(to, bundle.sender());
        long timeout = roundTrip + LEAST_MARGIN + roundTrip / 8 + LONGEST_HOLD;
        long waited = 0;
        int missing = lostOf(bundle.datagrams());
        for (int repeats = 0; missing > 0 && waited < GIVE_UP_AFTER; repeats++) {
            waited += Math.max(timeout, Math.min(timeout << Math.min(repeats, 5), LONGEST_BACK_OFF));
            missing = lostOf(missing);
        }
        return missing == 0 ? arrival + waited : ModelledNetwork.NEVER;
    }

    private int lostOf(int datagrams) {
        int lost = 0;
        for (int i = 0; i < datagrams; i++) {
            lost += random.nextDouble() < faults.loss() ? 1 : 0;
        }
        return lost;
    }
}
