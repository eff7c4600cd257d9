package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.node.internal.mempool.ExecutedState;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.app.Sets;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.testnet.internal.sim.VirtualDisk;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The committed chain, executed once for all hosts; each sees it only as far as its own execution has got. It holds the
 * blocks of correct leaders to {@link Property#IN_ORDER}.
 */
final class History {
    private static final Verdict JUNK = new Verdict(Hash.ZERO, Origin.NONE, "junk");

    private record Place(long epoch, long slot) {}

    private final World world;
    private final List<AppliedBlock> blocks = new ArrayList<>();
    private final Map<Note, Receipt> successes = new HashMap<>();
    private final Map<Hash, Receipt> successesById = new HashMap<>();

    /** For each sender, the slot in which each of its numbers was used. */
    private final List<List<Long>> usedIn = new ArrayList<>();

    private final Set<Place> switchedSlots = new HashSet<>();

    /** By height: the sets after that many blocks, kept as a node's state keeps them. */
    private final List<Sets> sets = new ArrayList<>();

    private BlockId head = TrialPlan.GENESIS;
    private int runsEnded;

    History(World world) {
        this.world = world;
        Roster second = world.plan.lineup(1).roster;
        sets.add(new Sets(0, world.plan.lineup(0).roster, second, second));
        for (int sender = 0; sender <= Note.SENDERS; sender++) {
            usedIn.add(new ArrayList<>());
        }
    }

    void onParentSwitch(long epoch, long slot) {
        switchedSlots.add(new Place(epoch, slot));
    }

    Sets sets() {
        return setsAfter(blocks.size());
    }

    Sets setsAfter(int height) {
        return sets.get(height);
    }

    /** Returns the sets as they were in an epoch, or null if it has had no run. */
    @Nullable
    Sets setsOf(long epoch) {
        return sets.stream().filter(known -> known.epoch() == epoch).findFirst().orElse(null);
    }

    /** Executes what this disk has newly committed. A fork is left out, since another check reports it. */
    void extend(VirtualDisk disk) {
        Deque<Block> fresh = new ArrayDeque<>();
        BlockId next = disk.tip();
        while (next.slot() > head.slot()) {
            fresh.push(Objects.requireNonNull(disk.block(next)));
            next = fresh.element().parent();
        }
        if (next.equals(head)) {
            fresh.forEach(this::execute);
        }
    }

    /** Returns the block at this height above genesis, from 0, if it lies at or below the slot. */
    @Nullable
    AppliedBlock block(int index, long upToSlot) {
        return index < blocks.size() && blocks.get(index).block().slot() <= upToSlot ? blocks.get(index) : null;
    }

    @Nullable
    Receipt successOf(Note note) {
        return successes.get(note);
    }

    int nextNumber(int sender, long afterSlot) {
        List<Long> slots = usedIn.get(sender);
        int next = slots.size();
        while (next > 0 && slots.get(next - 1) > afterSlot) {
            next--;
        }
        return next;
    }

    /** Tells whether the note, or a rival, has succeeded by this slot. */
    boolean isDecided(Note note, long bySlot) {
        if (note.sender() != Note.NOBODY) {
            return note.number() < nextNumber(note.sender(), bySlot);
        }
        Receipt receipt = successes.get(note);
        return receipt != null && receipt.slot() <= bySlot;
    }

    ExecutedState seenUpTo(LongSupplier appliedSlot) {
        return new View(appliedSlot);
    }

    private void execute(Block block) {
        List<AppliedBlock.Outcome> outcomes = new ArrayList<>();
        for (byte[] transaction : block.transactions()) {
            Note note = Note.read(transaction);
            int index = outcomes.size();
            outcomes.add(
                    note == null
                            ? new AppliedBlock.Outcome(
                                    Hash.ZERO, new Receipt(block.slot(), index, false, "junk"), false)
                            : execute(note, block, index));
        }
        // The stand-in application asks, in every block of a run, for the set that the plan has for the run after the
        // next.
        Sets after = sets().withPending(world.plan.lineup(runsEnded + 2).roster);
        if (world.plan.rules.isLast(block.header())) {
            after = after.handedOver(world.plan.rules.epochAfter(block.slot()));
            runsEnded++;
        }
        sets.add(after);
        blocks.add(new AppliedBlock(block, Hash.ZERO, outcomes));
        head = block.id();
    }

    private AppliedBlock.Outcome execute(Note note, Block block, int index) {
        Hash id = block.transactionId(index);
        long slot = block.slot();
        boolean late = isDecided(note, slot);
        boolean early = note.sender() != Note.NOBODY && note.number() > nextNumber(note.sender(), slot);
        Receipt receipt = new Receipt(slot, index, !late && !early, late || early ? "out of turn" : "");
        if (receipt.succeeded()) {
            successes.put(note, receipt);
            successesById.put(id, receipt);
            usedIn.get(note.sender()).add(slot);
            return new AppliedBlock.Outcome(id, receipt, false);
        }
        long epoch = block.header().epoch();
        int leader = world.term(world.plan.lineup(runsEnded), epoch).leaderOf(slot);
        if (world.plan.isByzantine(leader)) {
            world.log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.TRANSACTION_MISPLACED_BY_FAULTY_LEADER);
        } else if (early || !switchedSlots.contains(new Place(epoch, slot))) {
            // What was streamed before a switch may be in the new parent as well, and does no harm a second time.
            world.log.violated(
                    Property.IN_ORDER,
                    "h" + leader + " put " + note + " into slot " + slot + (early ? " before" : " after")
                            + " its turn");
        }
        return new AppliedBlock.Outcome(id, receipt, successes.containsKey(note));
    }

    private final class View implements ExecutedState {
        private final LongSupplier appliedSlot;

        View(LongSupplier appliedSlot) {
            this.appliedSlot = appliedSlot;
        }

        @Override
        public long appliedSlot() {
            return appliedSlot.getAsLong();
        }

        @Override
        public Verdict admit(Hash id, byte[] transaction) {
            Note note = Note.read(transaction);
            if (note == null) {
                return JUNK;
            }
            return isDecided(note, appliedSlot())
                    ? new Verdict(id, Origin.NONE, "replayed")
                    : new Verdict(id, note.origin(), null);
        }

        @Override
        public Verdict check(Block block, int index) {
            Note note = Note.read(block.transactions().get(index));
            return note == null ? JUNK : new Verdict(block.transactionId(index), note.origin(), null);
        }

        @Override
        public Turn turnOf(String sender) {
            return new Turn(OptionalLong.of(nextNumber(Note.senderNamed(sender), appliedSlot())), appliedSlot());
        }

        @Override
        public @Nullable Receipt receipt(Hash id) {
            Receipt receipt = successesById.get(id);
            return receipt != null && receipt.slot() <= appliedSlot() ? receipt : null;
        }
    }
}
