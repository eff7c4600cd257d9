package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.events.EventBytes;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an application may read and change in one block. It works in steps, each of which is kept or undone whole. */
final class BlockState extends BlockView implements State {
    private static final byte[] NO_RESULT = new byte[0];

    /** A set travels in one frame with the signatures that prove it, and a snapshot's head holds several. */
    private static final int MOST_IN_A_NEW_SET = 2_000;

    /** What a step changes besides keys. */
    private record Effects(Roster pending, byte[] result, int events, int eventBytes) {}

    private final List<Event> events = new ArrayList<>();

    /** Where the events of each receipt begin, when the block's end has more than one can hold. */
    private final List<Integer> overflows = new ArrayList<>();

    private @Nullable Hash transaction;
    private Roster pending;
    private byte[] result = NO_RESULT;
    private int eventBytes;
    private Effects kept;

    BlockState(ChainSpec spec, Rows rows, BlockId block, BlockFacts facts, Sets sets) {
        super(spec, rows, block, facts, sets);
        this.pending = sets.pending();
        this.kept = new Effects(pending, result, 0, 0);
    }

    @Override
    public void put(byte[] key, byte[] value) {
        if (spec.rules().hasCheckpoints() && (long) key.length + value.length > StateKeys.MAX_ENTRY_BYTES) {
            throw new RefusedException("a key and its value take at most " + StateKeys.MAX_ENTRY_BYTES + " bytes");
        }
        overlay.put(StateKeys.ofApplication(key), value.clone());
    }

    @Override
    public void delete(byte[] key) {
        overlay.put(StateKeys.ofApplication(key), null);
    }

    @Override
    public byte[] transactionId() {
        return requireTransaction().toBytes();
    }

    @Override
    public void setResult(byte[] bytes) {
        requireTransaction();
        if (bytes.length > Receipt.MAX_RESULT_BYTES) {
            throw new RefusedException("a result has at most " + Receipt.MAX_RESULT_BYTES + " bytes");
        }
        result = bytes.clone();
    }

    @Override
    public void emit(Event event) {
        if (slot() == 0) {
            return;
        }
        int bytes = ByteWriter.encode(event, EventBytes::write).length;
        int start = overflows.isEmpty() ? 0 : overflows.get(overflows.size() - 1);
        if (events.size() - start == Receipt.MAX_EVENTS || eventBytes + bytes > Receipt.MAX_EVENT_BYTES) {
            if (transaction != null) {
                throw new RefusedException("a transaction has at most " + Receipt.MAX_EVENTS + " events, of "
                        + Receipt.MAX_EVENT_BYTES + " bytes together");
            }
            // A refusal at the block's end would stop every node.
            overflows.add(events.size());
            eventBytes = 0;
        }
        events.add(event);
        eventBytes += bytes;
    }

    @Override
    public List<Validator> pendingValidators() {
        return pending.members();
    }

    @Override
    public void setValidators(List<Validator> validators) {
        if (!spec.rules().hasEpochs()) {
            throw new RefusedException(
                    "this network has one endless epoch, so changing its validators needs a new network");
        }
        if (slot() == 0) {
            throw new RefusedException("the genesis file names the first validators");
        }
        if (validators.isEmpty()) {
            throw new RefusedException("a validator set needs at least one member");
        }
        if (validators.size() > MOST_IN_A_NEW_SET) {
            throw new RefusedException(
                    "a new validator set has at most " + MOST_IN_A_NEW_SET + " members, not " + validators.size());
        }
        try {
            pending = new Roster(validators);
        } catch (IllegalArgumentException e) {
            throw new RefusedException(String.valueOf(e.getMessage()));
        }
    }

    private Hash requireTransaction() {
        if (transaction == null) {
            throw new IllegalStateException("no transaction is running");
        }
        return transaction;
    }

    /** Starts on a transaction, or with null on the block's end. */
    void begin(@Nullable Hash id) {
        transaction = id;
        kept = new Effects(pending, NO_RESULT, 0, 0);
        undo();
    }

    /** Makes the running step stand, and tells whether it changed the state. */
    boolean keep() {
        boolean changed = overlay.keep() || !pending.equals(kept.pending());
        kept = new Effects(pending, result, events.size(), eventBytes);
        return changed;
    }

    void undo() {
        overlay.undo();
        pending = kept.pending();
        result = kept.result();
        events.subList(kept.events(), events.size()).clear();
        eventBytes = kept.eventBytes();
    }

    /** Returns the running transaction's receipt, given why it failed, if it did. */
    Receipt receipt(int index, @Nullable String refusal, boolean spent) {
        return new Receipt(slot(), index, refusal == null, refusal == null ? "" : refusal, spent, result, events);
    }

    /** Returns the events of the block's end, as receipts from this index on that belong to no transaction. */
    List<Receipt> closingReceipts(int firstIndex) {
        List<Receipt> receipts = new ArrayList<>();
        int start = 0;
        for (int end :
                Stream.concat(overflows.stream(), Stream.of(events.size())).toList()) {
            if (end > start) {
                int index = firstIndex + receipts.size();
                receipts.add(new Receipt(slot(), index, true, "", true, NO_RESULT, events.subList(start, end)));
            }
            start = end;
        }
        return receipts;
    }

    Roster pending() {
        return pending;
    }
}
