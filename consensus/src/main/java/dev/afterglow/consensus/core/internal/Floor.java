package dev.afterglow.consensus.core.internal;

/** The place below which a journal signs nothing: all of every earlier epoch, and the lower slots of this one. */
public record Floor(long epoch, long slot) implements Comparable<Floor> {
    public static final Floor LOWEST = new Floor(0, 0);

    @Override
    public int compareTo(Floor other) {
        return epoch != other.epoch ? Long.compare(epoch, other.epoch) : Long.compare(slot, other.slot);
    }

    public Floor max(Floor other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
