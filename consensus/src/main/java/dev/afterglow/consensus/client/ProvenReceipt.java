package dev.afterglow.consensus.client;

import dev.afterglow.ledger.Event;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * What the validators certify of a transaction. Why one failed is no part of that.
 *
 * @param slot that of its block
 * @param index its place in the block
 * @param spent whether it can never run again. One that failed and is not spent may have succeeded since.
 * @param result what it returned
 */
public record ProvenReceipt(long slot, int index, boolean succeeded, boolean spent, byte[] result, List<Event> events) {
    /** Copies the result and the events. */
    public ProvenReceipt {
        result = result.clone();
        events = List.copyOf(events);
    }

    @Override
    public byte[] result() {
        return result.clone();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof ProvenReceipt receipt
                && slot == receipt.slot
                && index == receipt.index
                && succeeded == receipt.succeeded
                && spent == receipt.spent
                && Arrays.equals(result, receipt.result)
                && events.equals(receipt.events);
    }

    @Override
    public int hashCode() {
        return Objects.hash(slot, index);
    }
}
