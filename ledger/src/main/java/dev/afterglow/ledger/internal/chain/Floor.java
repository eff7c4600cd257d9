package dev.afterglow.ledger.internal.chain;

/** The place below which a journal signs nothing: all of every earlier epoch, and the lower slots of this one. */
public record Floor(long epoch, long slot) implements Comparable<Floor> {
    public static final Floor LOWEST = new Floor(0, 0);

    public Floor {
        if (Math.min(epoch, slot) < 0 || Math.max(epoch, slot) > ByteReader.MAX_SLOT) {
            throw new IllegalArgumentException("a floor lies between 0 and " + ByteReader.MAX_SLOT + ", not at slot "
                    + slot + " of epoch " + epoch);
        }
    }

    public boolean isAbove(Floor other) {
        return compareTo(other) > 0;
    }

    @Override
    public int compareTo(Floor other) {
        return epoch != other.epoch ? Long.compare(epoch, other.epoch) : Long.compare(slot, other.slot);
    }

    public Floor max(Floor other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
