package dev.afterglow.testnet.internal.fault;

import java.util.Arrays;
import java.util.List;

/**
 * What the faults so far have made of a network's links. Never changed; a node in another process gets it as JSON.
 *
 * @param sides by node: nothing passes between nodes whose numbers here differ
 * @param extraNanos by node: the delay added to what it sends or is sent
 * @param loss the share of datagrams lost, from 0 to 1
 * @param usualLoss that share when the run began
 */
public record LinkFaults(int[] sides, long[] extraNanos, double loss, double usualLoss) {
    /** The links of a run before any fault. */
    public static LinkFaults none(int nodes, double loss) {
        return new LinkFaults(new int[nodes], new long[nodes], loss, loss);
    }

    public LinkFaults after(Fault fault) {
        if (fault instanceof Fault.Partition partition) {
            int named = partition.sides().stream().flatMap(List::stream).reduce(0, Math::max) + 1;
            int[] split = new int[Math.max(sides.length, named)];
            for (int side = 0; side < partition.sides().size(); side++) {
                for (int node : partition.sides().get(side)) split[node] = side + 1;
            }
            return new LinkFaults(split, extraNanos, loss, usualLoss);
        }
        if (fault instanceof Fault.Delay delay) {
            long[] delays = Arrays.copyOf(extraNanos, Math.max(extraNanos.length, delay.node() + 1));
            delays[delay.node()] = delay.extra().toNanos();
            return new LinkFaults(sides, delays, loss, usualLoss);
        }
        if (fault instanceof Fault.Loss lossy) return new LinkFaults(sides, extraNanos, lossy.share(), usualLoss);
        return fault instanceof Fault.Heal ? none(sides.length, usualLoss) : this;
    }

    public boolean separates(int one, int other) {
        return sideOf(one) != sideOf(other);
    }

    public long delayNanos(int from, int to) {
        return extraNanosOf(from) + extraNanosOf(to);
    }

    /** No fault has named a node that joined later. */
    private int sideOf(int node) {
        return node < sides.length ? sides[node] : 0;
    }

    private long extraNanosOf(int node) {
        return node < extraNanos.length ? extraNanos[node] : 0;
    }
}
