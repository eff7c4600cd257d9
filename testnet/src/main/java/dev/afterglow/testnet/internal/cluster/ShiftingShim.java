package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.net.internal.scaffold.LinkShim;
import dev.afterglow.testnet.internal.fault.LinkFaults;

/** One node's links: its assignment's delays, under whatever faults are in force. */
final class ShiftingShim implements LinkShim {
    private final Assignment assignment;
    private volatile LinkFaults faults;

    ShiftingShim(Assignment assignment) {
        this.assignment = assignment;
        faults = assignment.firstLinks();
    }

    void set(LinkFaults links) {
        faults = links;
    }

    @Override
    public long delayNanos(int from, int to) {
        return assignment.delayNanos()[to] + faults.delayNanos(from, to);
    }

    @Override
    public double loss(int from, int to) {
        return faults.loss();
    }

    @Override
    public boolean isCut(int from, int to) {
        return faults.separates(from, to);
    }

    @Override
    public long seed() {
        return assignment.seed();
    }
}
