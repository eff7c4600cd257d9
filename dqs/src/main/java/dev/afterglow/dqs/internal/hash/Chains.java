package dev.afterglow.dqs.internal.hash;

import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * Hash chains for a {@link HashKernel} to walk, from any number of keys. One step is
 *
 * <pre>value = SHA-256(domain[24] chain[2] step[2] value[24]), cut to 24 bytes</pre>
 *
 * <p>A chain's record, which the native kernel reads too, is the input of its first step and then {@code steps[4]}. A
 * walk changes only the value.
 */
public final class Chains {
    /** The length of a chain value, and of a domain. */
    public static final int VALUE_BYTES = 24;

    static final int ADDRESS_AT = VALUE_BYTES;
    static final int VALUE_AT = ADDRESS_AT + Integer.BYTES;
    static final int INPUT_BYTES = VALUE_AT + VALUE_BYTES;
    static final int RECORD_BYTES = INPUT_BYTES + Integer.BYTES;

    final ByteBuffer records;
    /** Receives the value after every step, at {@link #traceOffset}. */
    final byte[] trace;

    final int tracedSteps;

    /** Makes room for {@code capacity} chains, of which only the ends are kept. */
    public Chains(int capacity) {
        this(capacity, 0);
    }

    /** Makes room for {@code capacity} chains, and for every value along up to {@code tracedSteps} steps of each. */
    public Chains(int capacity, int tracedSteps) {
        this.records = ByteBuffer.allocate(capacity * RECORD_BYTES);
        this.tracedSteps = tracedSteps;
        this.trace = new byte[capacity * tracedSteps * VALUE_BYTES];
    }

    /** Adds a walk of up to 256 steps, numbered from {@code firstStep}, that starts at the given bytes. */
    public void add(byte[] domain, int chain, int firstStep, int steps, byte[] start, int startOffset) {
        records.put(domain, 0, VALUE_BYTES).putInt(chain << 16 | firstStep);
        records.put(start, startOffset, VALUE_BYTES).putInt(steps);
    }

    /** Returns the number of chains added. */
    public int size() {
        return records.position() / RECORD_BYTES;
    }

    /** Returns the number of steps in a chain. */
    public int steps(int chain) {
        return records.getInt(chain * RECORD_BYTES + INPUT_BYTES);
    }

    /** Copies out the end values of {@code count} walked chains, one after the other. */
    public void copyEnds(int first, int count, byte[] out, int offset) {
        byte[] bytes = records.array();
        for (int i = 0; i < count; i++) {
            System.arraycopy(bytes, (first + i) * RECORD_BYTES + VALUE_AT, out, offset + i * VALUE_BYTES, VALUE_BYTES);
        }
    }

    /** Copies out the value that a walked chain had after its step number {@code step}, counted from 0. */
    public void copyTraced(int chain, int step, byte[] out, int offset) {
        System.arraycopy(trace, traceOffset(chain, Objects.checkIndex(step, tracedSteps)), out, offset, VALUE_BYTES);
    }

    int traceOffset(int chain, int step) {
        return (chain * tracedSteps + step) * VALUE_BYTES;
    }
}
