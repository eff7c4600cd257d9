package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One node's journal and chain store. A power cut undoes the writes that no sync has covered. */
final class Disk {
    final List<Statement> journal = new ArrayList<>();
    final Map<BlockId, Block> blocks = new HashMap<>();
    final List<BlockId> chain = new ArrayList<>(List.of(Fixtures.GENESIS));

    private final Deque<Runnable> undoJournal = new ArrayDeque<>();
    private final Deque<Runnable> undoChain = new ArrayDeque<>();
    private final Set<Object> unsynced = new HashSet<>();
    private final Map<List<Object>, Statement> usedKeys = new HashMap<>();
    /** A sync covers the chain store only if it must: after a start, or once a block was stored. */
    private boolean chainNeedsSync = true;

    private long floor;
    private @Nullable FinalityProof root;
    private Runnable finishSync = () -> {};

    void apply(Effect effect) {
        if (effect instanceof Effect.Journal entry) {
            journal.add(entry.statement());
            unsynced.add(entry.statement());
            undoJournal.push(() -> journal.remove(entry.statement()));
        } else if (effect instanceof Effect.RaiseFloor raise) {
            // Durable at once, which is the worst case for a floor.
            floor = Math.max(floor, raise.slot());
            journal.removeIf(statement -> statement.slot() < floor);
        } else if (effect instanceof Effect.StoreBlock store) {
            chainNeedsSync = true;
            BlockId id = store.block().id();
            if (blocks.putIfAbsent(id, store.block()) == null) {
                unsynced.add(id);
                undoChain.push(() -> blocks.remove(id));
            }
        } else if (effect instanceof Effect.StoreRoot store) {
            FinalityProof earlier = root;
            root = store.proof();
            undoChain.push(() -> root = earlier);
        } else if (effect instanceof Effect.Commit commit) {
            commit(commit.proof().block());
        } else if (effect instanceof Effect.Sync) {
            beginSync(chainNeedsSync);
            chainNeedsSync = false;
        }
    }

    void finishSync() {
        finishSync.run();
    }

    void cutPower() {
        undoJournal.forEach(Runnable::run);
        undoChain.forEach(Runnable::run);
        undoJournal.clear();
        undoChain.clear();
        unsynced.clear();
    }

    /** What must hold whenever the node signs: the entry and any block voted for are durable, and the key is unused. */
    void checkSigning(Statement statement) {
        Statement entry = statement.kind() == Kind.SLICE
                ? Statement.windowEndingAt(Window.lastSlot(statement.slot()))
                : statement;
        if (!journal.contains(entry) || unsynced.contains(entry)) {
            throw new AssertionError(statement + " was signed before it was synced");
        }
        boolean needsBlock = statement.kind().isVote() && statement.kind().namesHash();
        if (needsBlock && (!blocks.containsKey(statement.block()) || unsynced.contains(statement.block()))) {
            throw new AssertionError(statement + " was signed before its block was synced");
        }
        Statement earlier =
                usedKeys.putIfAbsent(List.of(statement.kind(), statement.slot(), statement.index()), statement);
        if (earlier != null && !earlier.equals(statement)) {
            throw new AssertionError("one key signed " + earlier + " and " + statement);
        }
    }

    BlockId tip() {
        return chain.get(chain.size() - 1);
    }

    Recovered recover() {
        chainNeedsSync = true;
        List<BlockHeader> headers = blocks.values().stream()
                .filter(block -> block.slot() > tip().slot())
                .map(Block::header)
                .sorted(Comparator.comparingLong(BlockHeader::slot).reversed())
                .limit(Recovered.MAX_HEADERS)
                .toList();
        return new Recovered(floor, List.copyOf(journal), root, tip(), headers);
    }

    StreamMessage.Blocks serve(StreamMessage.BlockRequest request) {
        List<Block> found = new ArrayList<>();
        Block block = blocks.get(request.block());
        while (block != null && block.slot() > request.aboveSlot() && found.size() < StreamMessage.Blocks.MAX_BLOCKS) {
            found.add(block);
            block = blocks.get(block.parent());
        }
        return new StreamMessage.Blocks(request.block(), found);
    }

    private void commit(BlockId block) {
        int length = chain.size();
        assertThat(block.slot()).isGreaterThan(tip().slot());
        Deque<BlockId> added = new ArrayDeque<>();
        for (BlockId id = block; !id.equals(tip()); id = blocks.get(id).parent()) {
            added.push(id);
        }
        chain.addAll(added);
        undoChain.push(() -> chain.subList(length, chain.size()).clear());
    }

    private void beginSync(boolean chainToo) {
        List<Runnable> entries = List.copyOf(undoJournal);
        List<Runnable> writes = chainToo ? List.copyOf(undoChain) : List.of();
        List<Object> covered = unsynced.stream()
                .filter(write -> chainToo || write instanceof Statement)
                .toList();
        finishSync = () -> {
            entries.forEach(entry -> undoJournal.removeLast());
            writes.forEach(write -> undoChain.removeLast());
            covered.forEach(unsynced::remove);
        };
    }
}
