package dev.afterglow.testnet.internal.sim;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Stored;
import dev.afterglow.consensus.core.internal.SyncPlanner;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Floor;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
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
    private record Entry(long epoch, Statement statement) {}

    /** One store's writes that are not known to be durable: effects, entries and floors. */
    private final class Log {
        final Deque<Object> unsynced = new ArrayDeque<>();
        long hardened;

        /** The writes that the open sync of the journal covers. */
        long syncing;

        long written() {
            return hardened + unsynced.size();
        }

        void hardenUpTo(long writes) {
            for (; hardened < writes; hardened++) {
                harden(unsynced.remove());
            }
        }
    }

    private final Log journalLog = new Log();
    private final Log chainLog = new Log();
    private final Map<BlockId, Block> blocks = new LinkedHashMap<>();
    private final Set<BlockId> chain = new HashSet<>();
    private BlockId tip;
    private @Nullable FinalityProof tipProof;
    private final List<Object> unwritten = new ArrayList<>();
    private boolean syncOpen;
    private SyncPlanner planner = new SyncPlanner();
    private SyncPlanner.@Nullable Plan plan;

    // What is durable.
    private final Set<Entry> journal = new LinkedHashSet<>();
    private final Set<BlockId> durableBlocks = new HashSet<>();
    private boolean hasJournal = true;
    private Floor floor = Floor.LOWEST;
    private long recoverySlot;
    private @Nullable FinalityProof root;
    private @Nullable FinalityProof handover;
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

    /** Returns the proof that the tip was committed by, unless a power cut has come since. */
    public @Nullable FinalityProof tipProof() {
        return tipProof;
    }

    public boolean isDurable(BlockId block) {
        return durableBlocks.contains(block);
    }

    /** Tells whether this journal entry would outlast a power cut. */
    public boolean isDurable(long epoch, Statement entry) {
        return journal.contains(new Entry(epoch, entry));
    }

    public @Nullable FinalityProof durableRoot() {
        return root;
    }

    public @Nullable FinalityProof durableHandover() {
        return handover;
    }

    /** Ends the process, at any point of an open sync. What it wrote stays in the page cache. */
    public void kill(RandomGenerator random) {
        if (syncOpen && random.nextBoolean()) {
            chainLog.hardenUpTo(chainLog.syncing);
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
            log.hardenUpTo(log.hardened + random.nextInt(log.unsynced.size() + 1));
            log.unsynced.clear();
        }
        blocks.keySet().retainAll(durableBlocks);
        tip = committed;
        tipProof = null;
    }

    /** Takes the journal from a stopped node. */
    public void loseJournal() {
        journalLog.unsynced.clear();
        journal.clear();
        hasJournal = false;
    }

    /** Gives a stopped node the empty journal that {@code recover} writes. */
    public void recoverJournal(Floor lowest, long lowestInAnyEpoch) {
        loseJournal();
        hasJournal = true;
        floor = lowest;
        recoverySlot = lowestInAnyEpoch;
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

    /** Carries out a write of this epoch. */
    public void write(long epoch, Effect effect) {
        if (effect instanceof Effect.Journal entry) {
            Entry written = new Entry(epoch, entry.statement());
            journalLog.unsynced.add(written);
            unwritten.add(written);
        } else if (effect instanceof Effect.RaiseFloor raise) {
            planner.onFloorRaised(new Floor(epoch, raise.slot()));
        } else if (effect instanceof Effect.StoreBlock store) {
            planner.onStored(store.block());
            if (store.block().slot() > tip.slot()) {
                blocks.put(store.block().id(), store.block());
                chainLog.unsynced.add(effect);
            }
        } else if (effect instanceof Effect.Commit commit) {
            commit(commit);
        } else {
            chainLog.unsynced.add(effect);
        }
    }

    /** Returns whether this sync has to wait for the chain store's. */
    public boolean beginSync() {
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
        journalLog.syncing = journalLog.written();
        chainLog.syncing = plan.chainFirst() ? chainLog.written() : 0;
        return plan.chainFirst();
    }

    public void completeSync() {
        syncOpen = false;
        unwritten.clear();
        chainLog.hardenUpTo(chainLog.syncing);
        journalLog.hardenUpTo(journalLog.syncing);
        SyncPlanner.Plan done = Objects.requireNonNull(plan);
        if (done.chainFirst()) {
            planner.onChainSynced(done.now());
        }
        if (done.forgettable().floor().compareTo(floor) > 0) {
            journalLog.unsynced.add(done.forgettable().floor());
        }
    }

    /** Begins a sync of the chain store alone, and returns what completes it. */
    public Runnable beginChainSync() {
        long covered = chainLog.written();
        return () -> chainLog.hardenUpTo(covered);
    }

    /** Returns what a new process reads, which includes what a killed one left unsynced. It syncs the chain store. */
    public Stored open() {
        chainLog.hardenUpTo(chainLog.written());
        Set<Entry> entries = new LinkedHashSet<>(journal);
        Floor floorRead = floor;
        for (Object write : journalLog.unsynced) {
            if (write instanceof Entry entry) {
                entries.add(entry);
            } else if (write instanceof Floor raised) {
                floorRead = floorRead.max(raised);
            }
        }
        Map<Long, List<Statement>> byEpoch = new HashMap<>();
        for (Entry entry : entries) {
            if (!isBelow(entry, floorRead)) {
                byEpoch.computeIfAbsent(entry.epoch, epoch -> new ArrayList<>()).add(entry.statement);
            }
        }
        return new Stored(
                hasJournal ? new Stored.Journal(floorRead, recoverySlot, byEpoch) : null,
                root,
                handover,
                tip,
                blocks.values().stream()
                        .filter(block -> block.slot() > tip.slot())
                        .map(Block::header)
                        .toList());
    }

    /** As {@link #open}, for a network with only one run. */
    Recovered recover() {
        Stored stored = open();
        Stored.Journal signed = Objects.requireNonNull(stored.journal());
        return new Recovered(
                signed.floorIn(0), signed.entriesIn(0), stored.root(), stored.committed(), stored.headers());
    }

    /** A follower may have been there first. */
    private void commit(Effect.Commit commit) {
        BlockId newTip = commit.proof().block();
        if (newTip.slot() <= tip.slot() && chain.contains(newTip)) {
            return;
        }
        for (BlockId next = newTip; !next.equals(tip); ) {
            Block block = blocks.get(next);
            if (block == null || next.slot() <= tip.slot()) {
                throw new AssertionError("cannot commit " + newTip + " on " + tip + ": no way through " + next);
            }
            chain.add(next);
            next = block.parent();
        }
        tip = newTip;
        tipProof = commit.proof();
        chainLog.unsynced.add(commit);
        SyncPlanner.Mark due = planner.planChainSync();
        if (due != null) {
            chainLog.hardenUpTo(chainLog.written());
            planner.onChainSynced(due);
        }
    }

    private void harden(Object write) {
        if (write instanceof Entry entry) {
            journal.add(entry);
        } else if (write instanceof Floor raised) {
            floor = floor.max(raised);
            journal.removeIf(entry -> isBelow(entry, floor));
        } else if (write instanceof Effect.StoreBlock store) {
            durableBlocks.add(store.block().id());
        } else if (write instanceof Effect.StoreRoot store) {
            root = store.proof();
        } else if (write instanceof Effect.StoreHandover store) {
            handover = store.proof();
        } else if (write instanceof Effect.Commit commit) {
            committed = commit.proof().block();
        } else if (!(write instanceof Effect.StoreEvidence)) {
            throw new AssertionError("not a write: " + write);
        }
    }

    private static boolean isBelow(Entry entry, Floor floor) {
        return new Floor(entry.epoch, entry.statement.slot()).compareTo(floor) < 0;
    }
}
