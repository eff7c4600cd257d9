package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.Frames;
import dev.afterglow.consensus.node.internal.mempool.KnownTransaction;
import dev.afterglow.consensus.node.internal.mempool.MempoolLimits;
import dev.afterglow.ledger.internal.app.Receipt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Future;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sends a trial's transactions, each to any correct host, and holds that host to {@link Property#LANDS} and {@link
 * Property#TRUE_OUTCOME}. As real clients should, they send again what is refused, given up, or lost in a crash.
 */
final class Clients {
    /** The first may be under way before a transaction reaches its leader, and the second's may still lack blocks. */
    private static final int WINDOWS_TO_LAND = 3;

    private static final int MOST_NOTES = 40;

    private static final class Order {
        final Note note;

        @Nullable
        HostedMempool holder;

        long acceptedAt;
        int missedWindows;

        Order(Note note) {
            this.note = note;
        }
    }

    private final History history;

    /** How long a mempool waits for a missing predecessor. */
    final long patience;

    private final World world;
    private final RandomGenerator random;
    private final List<HostedMempool> mempools = new ArrayList<>();

    /** Each sender's in the order of their numbers. */
    private final List<Order> orders = new ArrayList<>();

    private int firstUndecided;

    Clients(World world) {
        this.world = world;
        this.random = world.random;
        this.history = world.history;
        this.patience = random.nextInt(4) == 0
                ? TrialPlan.deltas(4)
                : MempoolLimits.DEFAULT.patience().toNanos();
        if (world.plan.transactions) {
            schedule();
        }
    }

    HostedMempool mempoolFor(Host host) {
        HostedMempool mempool = new HostedMempool(world, host, this);
        mempools.add(mempool);
        return mempool;
    }

    /** Returns a few of the trial's transactions, sent or not, in any order: byzantine validators know them all. */
    List<byte[]> leak() {
        List<byte[]> some = new ArrayList<>();
        for (int left = orders.isEmpty() ? 0 : random.nextInt(8); left > 0; left--) {
            int near = Math.min(orders.size() - 1, firstUndecided + random.nextInt(10));
            some.add(orders.get(random.nextInt(4) == 0 ? random.nextInt(orders.size()) : near)
                    .note
                    .toBytes());
        }
        return some;
    }

    boolean areServed() {
        while (firstUndecided < orders.size() && history.isDecided(orders.get(firstUndecided).note, Long.MAX_VALUE)) {
            firstUndecided++;
        }
        return firstUndecided == orders.size();
    }

    /** A correct leader's window, which became ready at this time, was finalized in full. Only live members owe a deadline. */
    void onWindowKept(Term term, long readyAt) {
        int[] due = new int[Note.SENDERS + 1];
        Arrays.setAll(due, sender -> history.nextNumber(sender, Long.MAX_VALUE));
        for (Order order : orders) {
            Note note = order.note;
            boolean inTurn = note.sender() == Note.NOBODY || note.number() <= due[note.sender()];
            if (order.holder == null
                    || !order.holder.isLiveIn(term)
                    || order.acceptedAt > readyAt
                    || !inTurn
                    || history.isDecided(note, Long.MAX_VALUE)) {
                continue;
            }
            due[note.sender()] = Math.max(due[note.sender()], note.number() + 1);
            if (++order.missedWindows == WINDOWS_TO_LAND) {
                world.log.violated(
                        Property.LANDS,
                        order.holder + " accepted " + note + " at " + order.acceptedAt / 1_000_000 + " ms, and "
                                + WINDOWS_TO_LAND + " windows of correct leaders have passed without it");
            }
        }
    }

    void onHeard(HostedMempool mempool, long slot) {
        for (Order order : orders) {
            if (order.holder == mempool && history.isDecided(order.note, slot)) {
                world.log.violated(
                        Property.TRUE_OUTCOME,
                        mempool + " has executed slot " + slot + ", and still says nothing of " + order.note);
            }
        }
    }

    void onCrash(HostedMempool mempool) {
        orders.stream().filter(order -> order.holder == mempool).forEach(this::sendAgain);
    }

    /** About one a slot, until the network has begun to recover. */
    private void schedule() {
        long span = world.plan.gst + TrialPlan.deltas(8);
        int count = (int) Math.min(MOST_NOTES, 4 + span / world.plan.slotNanos);
        int[] next = new int[Note.SENDERS + 1];
        int senders = 1 + random.nextInt(Note.SENDERS);
        for (int i = 0; i < count; i++) {
            int sender = random.nextInt(8) == 0 ? Note.NOBODY : 1 + random.nextInt(senders);
            int number = next[sender]++;
            int variants = sender != Note.NOBODY && random.nextInt(16) == 0 ? 2 : 1;
            for (int variant = 0; variant < variants; variant++) {
                Order order = new Order(new Note(sender, number, variant));
                orders.add(order);
                world.agenda.at(span * i / count + random.nextLong(TrialPlan.DELTA), () -> send(order));
            }
        }
        for (int i = 0; i < count / 8; i++) {
            world.agenda.at(random.nextLong(span), this::forwardLeaks);
        }
    }

    private void forwardLeaks() {
        for (Host host : world.hosts) {
            if (!host.isCorrect()) {
                byte[] frame = Frames.of(leak());
                IntStream.range(0, world.plan.size()).forEach(peer -> host.sendFrame(peer, frame));
            }
        }
    }

    private void send(Order order) {
        if (history.isDecided(order.note, Long.MAX_VALUE)) {
            return;
        }
        HostedMempool mempool = mempools.get(random.nextInt(mempools.size()));
        if (!mempool.submit(order.note.toBytes(), admission -> onAnswer(order, mempool, admission))) {
            sendAgain(order);
        }
    }

    private void sendAgain(Order order) {
        order.holder = null;
        world.agenda.after(random.nextLong(2 * TrialPlan.DELTA), () -> send(order));
    }

    private void onAnswer(Order order, HostedMempool mempool, Admission admission) {
        if (!(admission instanceof Admission.Accepted accepted)) {
            sendAgain(order);
            return;
        }
        world.log.tell(mempool, "accepts " + order.note);
        order.holder = mempool;
        order.acceptedAt = world.agenda.now();
        order.missedWindows = 0;
        Future<?> unused = accepted.outcome().thenAccept(status -> onOutcome(order, mempool, status));
    }

    private void onOutcome(Order order, HostedMempool mempool, KnownTransaction status) {
        String said = order.note + " is " + Coverage.words(status.stage()) + " " + status.error();
        world.log.tell(mempool, said);
        Coverage.Judged truth = judge(order, mempool, status);
        if (truth == null) {
            world.log.violated(Property.TRUE_OUTCOME, mempool + " wrongly says that " + said);
        } else {
            world.log.coverage.count(Coverage.Group.JUDGED, truth);
        }
        order.holder = null;
        if (!history.isDecided(order.note, Long.MAX_VALUE)) {
            sendAgain(order);
        }
    }

    /** Returns which true outcome the status tells, or null if it is false. */
    private Coverage.@Nullable Judged judge(Order order, HostedMempool mempool, KnownTransaction status) {
        Note note = order.note;
        Receipt success = history.successOf(note);
        if (status.stage() == KnownTransaction.Stage.FINALIZED) {
            return success != null && success.equals(status.receipt()) ? Coverage.Judged.TRANSACTION_LANDED : null;
        }
        if (status.error().startsWith("out of order")) {
            boolean waited = world.agenda.now() - order.acceptedAt > patience;
            boolean gap = note.number() > history.nextNumber(note.sender(), mempool.heardSlot());
            return waited && gap ? Coverage.Judged.TRANSACTION_DROPPED_BEHIND_A_GAP : null;
        }
        return success == null && history.isDecided(note, mempool.appliedSlot())
                ? Coverage.Judged.TRANSACTION_REPLACED
                : null;
    }
}
