package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The only way to this node's one-time keys for votes and approvals.
 *
 * <p>Invariant: a statement is signed only after the journal has synced it, and each key is given to one statement.
 * Statements pass through three waits: for {@link #clear clearance} after a start, for the sync, and for their keys.
 */
final class Notary {
    private final Context context;
    private final KeyRenewal renewal;
    private final NavigableMap<Long, List<Statement>> decided = new TreeMap<>();
    private final NavigableMap<Long, List<Signed>> released = new TreeMap<>();

    private final List<Statement> awaitingClearance = new ArrayList<>();
    private final List<Statement> unwritten = new ArrayList<>();
    private final List<Statement> awaitingSync = new ArrayList<>();
    private final List<Statement> syncing = new ArrayList<>();
    private final List<Statement> awaitingKeys = new ArrayList<>();

    private long floor;
    private long lowestJournaled = Long.MAX_VALUE;
    private boolean cleared;
    private boolean refusing;

    /** Starts true: what a killed process wrote may be in the page cache only. */
    private boolean blocksUnsynced = true;

    private long journalFloor;
    private long floorAfterSync;

    Notary(Context context, KeyRenewal renewal, Recovered recovered) {
        this.context = context;
        this.renewal = renewal;
        this.floor = recovered.floor();
        this.journalFloor = floor;
        for (Statement statement : recovered.journal()) {
            remember(statement);
            awaitingSync.add(statement);
        }
    }

    /** Decides to sign, unless this was decided before, the slot is below the floor, or the kind's keys are used up. */
    boolean cast(Kind kind, long slot, Hash hash) {
        if (slot < floor) {
            return false;
        }
        int used = 0;
        for (Statement earlier : decidedIn(slot)) {
            if (earlier.kind() == kind) {
                if (earlier.hash().equals(hash)) {
                    return false;
                }
                used++;
            }
        }
        if (used >= kind.allowance()) {
            context.fired(Rule.WITHHELD_OVER_ALLOWANCE, slot);
            return false;
        }
        Statement statement = new Statement(kind, slot, used, hash);
        remember(statement);
        if (cleared) {
            journal(statement);
        } else {
            awaitingClearance.add(statement);
        }
        return true;
    }

    /** Takes the slice keys of a window, unless they were taken before, perhaps by an earlier process. */
    boolean beginWindow(long firstSlot) {
        // Journaled under the last slot, so that the entry lasts as long as any of its keys could be used.
        Statement window = Statement.windowEndingAt(Window.lastSlot(firstSlot));
        return firstSlot >= floor && cast(window.kind(), window.slot(), window.hash());
    }

    @Nullable
    Statement decided(Kind kind, long slot) {
        for (Statement statement : decidedIn(slot)) {
            if (statement.kind() == kind) {
                return statement;
            }
        }
        return null;
    }

    boolean has(Kind kind, long slot) {
        return decided(kind, slot) != null;
    }

    boolean votedNotarFor(BlockId block) {
        Statement vote = decided(Kind.NOTAR, block.slot());
        return vote != null && vote.hash().equals(block.hash());
    }

    /** Tells whether this process may have journaled the statement. Of pruned slots it knows only the lowest. */
    boolean mayHaveJournaled(Statement statement) {
        return statement.slot() < floor
                ? statement.slot() >= lowestJournaled
                : cleared && decidedIn(statement.slot()).contains(statement);
    }

    /** Lets new statements into the journal. Until then a rolled-back journal gains nothing that could be sent later. */
    void clear() {
        cleared = true;
        awaitingClearance.stream()
                .filter(statement -> statement.slot() >= floor)
                .forEach(this::journal);
        awaitingClearance.clear();
    }

    void refuse() {
        refusing = true;
    }

    boolean isRefusing() {
        return refusing;
    }

    boolean isSyncing() {
        return !syncing.isEmpty();
    }

    /** The next sync must cover the chain store, since a vote for this block may be in it. */
    void blockStored() {
        blocksUnsynced = true;
    }

    void requestSync() {
        if (awaitingSync.isEmpty() || !syncing.isEmpty()) {
            return;
        }
        syncing.addAll(awaitingSync);
        awaitingSync.clear();
        // Written any earlier, a vote could outlast a power cut that its block does not.
        unwritten.forEach(statement -> context.emit(new Effect.Journal(statement)));
        unwritten.clear();
        context.emit(new Effect.Sync());
        if (blocksUnsynced) {
            // The journal forgets slots only once the root proof that replaces them is durable.
            floorAfterSync = context.root().slot();
        }
        blocksUnsynced = false;
    }

    void onSynced() {
        awaitingKeys.addAll(syncing);
        syncing.clear();
        if (floorAfterSync > journalFloor) {
            journalFloor = floorAfterSync;
            context.emit(new Effect.RaiseFloor(journalFloor));
        }
    }

    /** Signs and broadcasts what is synced and has keys, and hands on the messages and the begun windows. */
    void release(Consumer<Signed> onSigned, LongConsumer onWindowBegun) {
        if (refusing) {
            return;
        }
        List<Statement> waiting = List.copyOf(awaitingKeys);
        awaitingKeys.clear();
        for (Statement statement : waiting) {
            if (statement.slot() < floor) {
                continue;
            }
            if (statement.kind() == Kind.SLICE) {
                onWindowBegun.accept(Window.firstSlot(statement.slot()));
            } else if (renewal.canSign(statement.slot())) {
                Signed message = new Signed(context.self, statement, context.keys.sign(statement));
                released.computeIfAbsent(statement.slot(), slot -> new ArrayList<>())
                        .add(message);
                context.emit(new Effect.Broadcast(message, context.self));
                onSigned.accept(message);
            } else {
                awaitingKeys.add(statement);
            }
        }
    }

    List<Signed> released() {
        return released.values().stream().flatMap(List::stream).toList();
    }

    void pruneBelow(long slot) {
        floor = Math.max(floor, slot);
        decided.headMap(slot).clear();
        released.headMap(slot).clear();
        awaitingClearance.removeIf(statement -> statement.slot() < slot);
        unwritten.removeIf(statement -> statement.slot() < slot);
    }

    private void journal(Statement statement) {
        if (!refusing) {
            lowestJournaled = Math.min(lowestJournaled, statement.slot());
            unwritten.add(statement);
            awaitingSync.add(statement);
        }
    }

    private void remember(Statement statement) {
        decided.computeIfAbsent(statement.slot(), slot -> new ArrayList<>()).add(statement);
    }

    private List<Statement> decidedIn(long slot) {
        return decided.getOrDefault(slot, List.of());
    }
}
