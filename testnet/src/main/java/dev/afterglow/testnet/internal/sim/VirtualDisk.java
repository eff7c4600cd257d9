package dev.afterglow.testnet.internal.sim;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Floor;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.SyncPlanner;
import dev.afterglow.consensus.core.internal.message.Proof;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A signing journal and a chain store. Reads see every write. A power cut keeps what was synced and, of each store on
 * its own, some prefix of the rest. As in the real stores, a commit deletes the blocks that lost, and journal entries
 * are written only by a sync, once it is done with the chain store or together with the blocks that it carries.
 */
public final class VirtualDisk {
    /** One store's writes that are not known to be durable. */
    private final class Log {
        final Deque<Effect> unsynced = new ArrayDeque<>();
        int syncing;

        void harden(int writes) {
            for (int i = 0; i < writes; i++) {
                VirtualDisk.this.harden(unsynced.remove());
            }
            syncing = 0;
        }
    }

    private final Log journalLog = new Log();
    private final Log chainLog = new Log();
    private final Map<BlockId, Block> blocks = new LinkedHashMap<>();
    private final Set<BlockId> chain = new HashSet<>();
    private BlockId tip;
    private final List<Effect> unwritten = new ArrayList<>();
    private boolean syncOpen;
    private SyncPlanner planner = new SyncPlanner();
    private SyncPlanner.@Nullable Plan plan;

    // What is durable.
    private final Set<Statement> journal = new LinkedHashSet<>();
    private final Set<BlockId> durableBlocks = new HashSet<>();
    private long floor;
    private @Nullable Proof root;
    private BlockId committed;

    public VirtualDisk(BlockId genesis) {
        this.committed = genesis;
        this.tip = genesis;
    }

    /** Returns a stored block, synced or not. */
    public @Nullable Block block(BlockId id) {
        return id.slot() > tip.slot() || chain.contains(id) ? blocks.get(id) : null;
    }

    public BlockId tip() {
        return tip;
    }

    public boolean isDurable(BlockId block) {
        return durableBlocks.contains(block);
    }

    /** Tells whether this journal entry would outlast a power cut. */
    public boolean isDurable(Statement entry) {
        return journal.contains(entry);
    }

    /** Ends the process, at any point of an open sync. What it wrote stays in the page cache. */
    public void kill(RandomGenerator random) {
        if (syncOpen && random.nextBoolean()) {
            chainLog.harden(chainLog.syncing);
        } else {
            unwritten.forEach(journalLog.unsynced::removeLastOccurrence);
        }
        unwritten.clear();
        syncOpen = false;
        planner = new SyncPlanner();
    }

    /** Ends the process, and loses a random suffix of each store's unsynced writes. */
    public void cutPower(RandomGenerator random) {
        kill(random);
        for (Log log : List.of(journalLog, chainLog)) {
            log.harden(random.nextInt(log.unsynced.size() + 1));
            log.unsynced.clear();
        }
        blocks.keySet().retainAll(durableBlocks);
        tip = committed;
    }

    /** Answers a repair request. */
    public StreamMessage.Blocks serve(StreamMessage.BlockRequest request) {
        List<Block> found = new ArrayList<>();
        Block next = block(request.block());
        while (next != null && next.slot() > request.aboveSlot() && found.size() < StreamMessage.Blocks.MAX_BLOCKS) {
            found.add(next);
            next = block(next.parent());
        }
        return new StreamMessage.Blocks(request.block(), found);
    }

    void write(Effect effect) {
        if (effect instanceof Effect.Journal) {
            journalLog.unsynced.add(effect);
            unwritten.add(effect);
            return;
        }
        if (effect instanceof Effect.RaiseFloor raise) {
            planner.onFloorRaised(new Floor(0, raise.slot()));
            return;
        }
        if (effect instanceof Effect.StoreBlock store) {
            planner.onStored(store.block());
            if (store.block().slot() <= tip.slot()) {
                return;
            }
            blocks.put(store.block().id(), store.block());
        } else if (effect instanceof Effect.Commit commit) {
            extendChain(commit.proof().block());
        }
        chainLog.unsynced.add(effect);
        SyncPlanner.Mark due = effect instanceof Effect.Commit ? planner.planChainSync() : null;
        if (due != null) {
            chainLog.harden(chainLog.unsynced.size());
            planner.onChainSynced(due);
        }
    }

    /** Returns whether this sync has to wait for the chain store's. */
    boolean beginSync() {
        if (syncOpen) {
            throw new AssertionError("a second sync is open");
        }
        syncOpen = true;
        plan = planner.planSync();
        for (Block block : plan.carried()) {
            // Ahead of the entries, since one write holds both and a power cut keeps a prefix.
            Effect carried = new Effect.StoreBlock(block);
            journalLog.unsynced.addFirst(carried);
            unwritten.add(carried);
        }
        journalLog.syncing = journalLog.unsynced.size();
        chainLog.syncing = plan.chainFirst() ? chainLog.unsynced.size() : 0;
        return plan.chainFirst();
    }

    void completeSync() {
        syncOpen = false;
        unwritten.clear();
        chainLog.harden(chainLog.syncing);
        journalLog.harden(journalLog.syncing);
        SyncPlanner.Plan done = Objects.requireNonNull(plan);
        if (done.chainFirst()) {
            planner.onChainSynced(done.now());
        }
        if (done.forgettable().floor().slot() > floor) {
            journalLog.unsynced.add(
                    new Effect.RaiseFloor(done.forgettable().floor().slot()));
        }
    }

    /** Returns what a new process reads, which includes what a killed one left unsynced. It syncs the chain store. */
    Recovered recover() {
        chainLog.harden(chainLog.unsynced.size());
        Set<Statement> entries = new LinkedHashSet<>(journal);
        long floorRead = floor;
        for (Effect write : journalLog.unsynced) {
            if (write instanceof Effect.Journal entry) {
                entries.add(entry.statement());
            } else if (write instanceof Effect.RaiseFloor raise) {
                floorRead = Math.max(floorRead, raise.slot());
            }
        }
        return recovered(floorRead, entries, root);
    }

    private Recovered recovered(long floorRead, Set<Statement> entries, @Nullable Proof rootRead) {
        return new Recovered(
                floorRead,
                entries.stream().filter(entry -> entry.slot() >= floorRead).toList(),
                rootRead,
                tip,
                blocks.values().stream()
                        .filter(block -> block.slot() > tip.slot())
                        .map(Block::header)
                        .toList());
    }

    private void extendChain(BlockId newTip) {
        for (BlockId next = newTip; !next.equals(tip); ) {
            Block block = blocks.get(next);
            if (block == null || next.slot() <= tip.slot()) {
                throw new AssertionError("cannot commit " + newTip + " on " + tip + ": no way through " + next);
            }
            chain.add(next);
            next = block.parent();
        }
        tip = newTip;
    }

    private void harden(Effect write) {
        if (write instanceof Effect.Journal entry) {
            journal.add(entry.statement());
        } else if (write instanceof Effect.RaiseFloor raise) {
            floor = Math.max(floor, raise.slot());
            journal.removeIf(entry -> entry.slot() < floor);
        } else if (write instanceof Effect.StoreBlock store) {
            durableBlocks.add(store.block().id());
        } else if (write instanceof Effect.StoreRoot store) {
            root = store.proof();
        } else if (write instanceof Effect.Commit commit) {
            committed = commit.proof().block();
        } else if (!(write instanceof Effect.StoreEvidence)) {
            throw new AssertionError("not a write: " + write);
        }
    }
}
