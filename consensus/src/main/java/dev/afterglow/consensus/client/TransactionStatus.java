package dev.afterglow.consensus.client;

import dev.afterglow.ledger.Event;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** What a node says has become of a transaction. Immutable. */
public final class TransactionStatus {
    /** How far a transaction has got. */
    public enum Stage {
        /** The node has accepted it, and keeps submitting it. */
        PENDING,
        /** It succeeded in a final block. */
        FINALIZED,
        /** A final block held it, but nothing of it stands beyond a fee and the nonce that paid it. */
        FAILED,
        /** The node gave it up. */
        DROPPED
    }

    private final String id;
    private final Stage stage;
    private final OptionalLong slot;
    private final String error;
    private final byte[] result;
    private final List<Event> events;
    private final Duration waited;

    TransactionStatus(String id, Stage stage, OptionalLong slot, String error, byte[] result, List<Event> events) {
        this(id, stage, slot, error, result, events, Duration.ZERO);
    }

    private TransactionStatus(
            String id,
            Stage stage,
            OptionalLong slot,
            String error,
            byte[] result,
            List<Event> events,
            Duration waited) {
        this.id = id;
        this.stage = stage;
        this.slot = slot;
        this.error = error;
        this.result = result;
        this.events = events;
        this.waited = waited;
    }

    TransactionStatus waitedSince(long nanos) {
        return new TransactionStatus(
                id, stage, slot, error, result, events, Duration.ofNanos(System.nanoTime() - nanos));
    }

    static TransactionStatus pending(String id) {
        return new TransactionStatus(id, Stage.PENDING, OptionalLong.empty(), "", new byte[0], List.of());
    }

    /** Returns the transaction's id, in 64 hex digits. */
    public String id() {
        return id;
    }

    /** Returns how far it has got. */
    public Stage stage() {
        return stage;
    }

    /** Tells whether it succeeded in a final block. */
    public boolean succeeded() {
        return stage == Stage.FINALIZED;
    }

    /** Returns the slot of the block that holds it, if one does. */
    public OptionalLong slot() {
        return slot;
    }

    /** Returns why it failed or was dropped. Otherwise the text is empty. */
    public String error() {
        return error;
    }

    /** Returns what the application gave as its result. */
    public byte[] result() {
        return result.clone();
    }

    /** Returns the result, read as UTF-8. */
    public String resultText() {
        return new String(result, StandardCharsets.UTF_8);
    }

    /** Returns its events, in order. */
    public List<Event> events() {
        return events;
    }

    /** Returns the time from sending the transaction until this status came, or zero if it was only looked up. */
    public Duration waited() {
        return waited;
    }

    @Override
    public String toString() {
        return "transaction " + id + ": " + stage + (error.isEmpty() ? "" : " (" + error + ")");
    }
}
