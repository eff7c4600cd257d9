package dev.afterglow.testnet.internal.latency;

/** How a simulated leader sends its block, and so from when the block is timed. */
public enum Clock {
    /** As a node does: full slices stream out during the slot, and the time runs from the start of the last one. */
    LAST_SLICE("last-slice", 0),
    /** The whole block goes out at the end of its slot, and the time runs from its first byte. */
    FIRST_BYTE("first-byte", 40);

    private final String label;
    private final int usualSlices;

    Clock(String label, int usualSlices) {
        this.label = label;
        this.usualSlices = usualSlices;
    }

    /** The size of a block unless another is asked for. */
    public int usualBlockBytes() {
        return usualSlices * Filler.SLICE_BYTES;
    }

    @Override
    public String toString() {
        return label;
    }
}
