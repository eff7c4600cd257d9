package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.events.EventBytes;
import dev.afterglow.ledger.internal.tree.ListTree;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * What became of a transaction in a finalized block.
 *
 * @param index its place in the block
 * @param reason why it failed; empty if it succeeded. No hash covers it, so that reasons may be reworded.
 * @param spent whether it can never run again, because it succeeded or its first step changed a key
 * @param result what it returned; the array is shared, and must never be changed
 * @param events after a failure, those of the first step alone
 */
public record Receipt(
        long slot, int index, boolean succeeded, String reason, boolean spent, byte[] result, List<Event> events) {
    public static final int MAX_RESULT_BYTES = 16 << 10;
    public static final int MAX_EVENTS = 256;
    public static final int MAX_EVENT_BYTES = 64 << 10;

    private static final int FAILED = 0;
    private static final int SUCCEEDED = 1;
    private static final int FAILED_AFTER_FIRST_STEP = 2;

    public Receipt {
        events = List.copyOf(events);
    }

    /** Makes a receipt with no first step, result or events. */
    public Receipt(long slot, int index, boolean succeeded, String reason) {
        this(slot, index, succeeded, reason, succeeded, new byte[0], List.of());
    }

    /** Reads what {@link #write} wrote. The reason is then empty. */
    public static Receipt read(ByteReader in) {
        long slot = in.slot();
        int index = in.count(Integer.MAX_VALUE);
        int status = in.count(FAILED_AFTER_FIRST_STEP);
        return new Receipt(
                slot,
                index,
                status == SUCCEEDED,
                "",
                status != FAILED,
                in.sized(MAX_RESULT_BYTES),
                in.list(MAX_EVENTS, EventBytes::read));
    }

    /** Writes all that a checkpoint certifies, which is all but the reason. */
    public void write(ByteWriter out) {
        int failure = spent ? FAILED_AFTER_FIRST_STEP : FAILED;
        out.varint(slot).varint(index).u8(succeeded ? SUCCEEDED : failure);
        out.sized(result).list(events, EventBytes::write);
    }

    /** Returns the transaction's id followed by {@link #write}: an item of a checkpoint's {@link ListTree}. */
    public byte[] item(Hash id) {
        ByteWriter out = new ByteWriter().hash(id);
        write(out);
        return out.toBytes();
    }

    public Receipt withReason(String text) {
        return new Receipt(slot, index, succeeded, text, spent, result, events);
    }

    /** Reads the short form, which is all that the first release stored. */
    static Receipt readSummary(ByteReader in) {
        return new Receipt(
                in.slot(), in.count(Integer.MAX_VALUE), in.flag(), new String(in.rest(), StandardCharsets.UTF_8));
    }

    void writeSummary(ByteWriter out) {
        out.varint(slot).varint(index).flag(succeeded).bytes(reason.getBytes(StandardCharsets.UTF_8));
    }

    /** Returns the reason to give when the transaction that earned this receipt comes again. */
    String replayReason() {
        return "replayed: this transaction already " + (succeeded ? "succeeded" : "ran and failed") + " in slot "
                + slot;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Receipt receipt
                && reason.equals(receipt.reason)
                && Arrays.equals(item(Hash.ZERO), receipt.item(Hash.ZERO));
    }

    @Override
    public int hashCode() {
        return Objects.hash(slot, index);
    }
}
