package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.net.internal.scaffold.LinkShim;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import java.util.function.ToIntFunction;

/** One node's links: its assignment's delays, under whatever faults are in force. */
final class ShiftingShim implements LinkShim {
    private final Assignment assignment;
    private final ToIntFunction<byte[]> numbers;
    private volatile LinkFaults faults;

    ShiftingShim(Assignment assignment, ToIntFunction<byte[]> numbers) {
        this.numbers = numbers;
        this.assignment = assignment;
        faults = assignment.firstLinks();
    }

    void set(LinkFaults links) {
        faults = links;
    }

    @Override
    public long delayNanos(int from, int to) {
        long[] distances = assignment.delayNanos();
        return (to < distances.length ? distances[to] : 0) + faults.delayNanos(from, to);
    }

    @Override
    public int nodeOf(byte[] publicKey) {
        return numbers.applyAsInt(publicKey);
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
