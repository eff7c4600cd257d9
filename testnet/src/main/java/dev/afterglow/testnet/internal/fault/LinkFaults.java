package dev.afterglow.testnet.internal.fault;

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
            int[] split = new int[sides.length];
            for (int side = 0; side < partition.sides().size(); side++) {
                for (int node : partition.sides().get(side)) split[node] = side + 1;
            }
            return new LinkFaults(split, extraNanos, loss, usualLoss);
        }
        if (fault instanceof Fault.Delay delay) {
            long[] delays = extraNanos.clone();
            delays[delay.node()] = delay.extra().toNanos();
            return new LinkFaults(sides, delays, loss, usualLoss);
        }
        if (fault instanceof Fault.Loss lossy) return new LinkFaults(sides, extraNanos, lossy.share(), usualLoss);
        return fault instanceof Fault.Heal ? none(sides.length, usualLoss) : this;
    }

    public boolean separates(int one, int other) {
        return sides[one] != sides[other];
    }

    public long delayNanos(int from, int to) {
        return extraNanos[from] + extraNanos[to];
    }
}
