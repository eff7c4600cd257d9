package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Window;

/**
 * Says when keys should be made: evenly over the slots before their batch, and between one slot's votes and the next's.
 * It goes by the slots that it sees pass, which can be far shorter than genesis says. One thread reports; any may ask.
 */
final class KeyPace {
    /** A batch should be out by the time this share of the slots before it has passed. */
    private static final double PACE = 0.6;

    private static final int URGENT_SLOTS = 2 * Window.SLOTS;

    /** Work that is this many slots late no longer waits for a lull. */
    private static final int PATIENT_SLOTS = 2;

    private final long nominalSlotNanos;
    private volatile long horizon;
    private volatile Lull lull;

    /** Runs from an eighth to half of a slot after our voting ended. Others, maybe on our cores, end a little later. */
    private record Lull(long slot, long votingEnded, long slotNanos) {
        long start() {
            return votingEnded + slotNanos / 8;
        }

        boolean contains(long now) {
            return now - start() >= 0 && now - votingEnded < slotNanos / 2;
        }
    }

    KeyPace(long nominalSlotNanos, long now) {
        this.nominalSlotNanos = nominalSlotNanos;
        this.lull = new Lull(-1, now - nominalSlotNanos, nominalSlotNanos);
    }

    void onHorizon(long slot) {
        horizon = slot;
    }

    void onVotingOver(long slot, long now) {
        Lull last = lull;
        if (slot > last.slot) {
            lull = new Lull(slot, now, Math.min(nominalSlotNanos, (now - last.votingEnded) / (slot - last.slot)));
        }
    }

    /** Returns when the latest lull begins or began. */
    long lullStart() {
        return lull.start();
    }

    /** Returns how long to wait before asking again, which is short enough to miss no lull. */
    long pauseNanos() {
        return lull.slotNanos / 8;
    }

    /** Begins to pace the batch that starts at this slot. */
    Batch begin(long firstSlot, long now) {
        return new Batch(firstSlot, now);
    }

    final class Batch {
        private final long firstSlot;
        private final long startSlot = horizon;
        private final long start;

        private Batch(long firstSlot, long start) {
            this.firstSlot = firstSlot;
            this.start = start;
        }

        boolean isOverdue() {
            return firstSlot <= horizon;
        }

        boolean mayGoOn(double shareDone, long now) {
            if (firstSlot - horizon <= URGENT_SLOTS) {
                return true;
            }
            // Time counts too, at half the nominal pace: a node that is cut off should return with its keys made.
            long slotsPassed = Math.max(horizon - startSlot, (now - start) / (2 * nominalSlotNanos));
            double slotsLate =
                    (double) slotsPassed - shareDone * PACE * (double) (firstSlot - startSlot - URGENT_SLOTS);
            return slotsLate > PATIENT_SLOTS || (slotsLate >= 0 && lull.contains(now));
        }
    }
}
