package dev.afterglow.ledger.testing;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** What became of a transaction in a {@link TestChain}. Immutable. */
public final class Receipt {
    private final AppliedBlock.Outcome outcome;

    Receipt(AppliedBlock.Outcome outcome) {
        this.outcome = outcome;
    }

    /** Returns the transaction's id, in 64 hex digits. */
    public String id() {
        return outcome.id().toString();
    }

    /** Returns the slot of its block. */
    public long slot() {
        return outcome.receipt().slot();
    }

    /** Tells whether it succeeded. */
    public boolean succeeded() {
        return outcome.receipt().succeeded();
    }

    /** Returns why it failed. The text is empty if it succeeded. */
    public String error() {
        return outcome.receipt().reason();
    }

    /** Returns what the application gave as its result. */
    public byte[] result() {
        return outcome.receipt().result().clone();
    }

    /** Returns the result, read as UTF-8. */
    public String resultText() {
        return new String(result(), StandardCharsets.UTF_8);
    }

    /** Returns its events, in order. After a failure they are those of the first step, such as the fee. */
    public List<Event> events() {
        return outcome.receipt().events();
    }

    @Override
    public String toString() {
        return "transaction " + outcome.id().brief() + (succeeded() ? " succeeded" : " failed: " + error());
    }
}
