package dev.afterglow.ledger.internal.chain;

import java.math.BigInteger;

/**
 * What genesis says of time, checkpoints and epochs. The constructor throws {@link IllegalArgumentException} for
 * senseless values.
 *
 * @param genesisTimeMillis the application's time before the first block, since 1970
 * @param clockToleranceMillis how far a block's time may be ahead of a voter's clock
 * @param checkpointSlots the slots from one checkpoint to the next; 0 in version 1, which has none
 * @param epochSlots the slots in an epoch; 0 for one endless epoch
 */
public record ChainRules(long genesisTimeMillis, int clockToleranceMillis, int checkpointSlots, long epochSlots) {
    /** One endless epoch, with no block time and no checkpoints. */
    public static final ChainRules VERSION_1 = new ChainRules(0, 0, 0, 0);

    public static final int DEFAULT_CLOCK_TOLERANCE_MILLIS = 10_000;
    public static final long DEFAULT_EPOCH_SLOTS = 4096;
    public static final long MOST_EPOCH_SLOTS = 1L << 40;
    public static final int MOST_CHECKPOINT_SLOTS = 65_536;

    private static final int WINDOW_SLOTS = 4;
    private static final int SMALL_SET_CHECKPOINT_SLOTS = 8;

    public ChainRules {
        requireWithin("the genesis time in ms", genesisTimeMillis, ByteReader.MAX_SLOT);
        requireWithin("the clock tolerance in ms", clockToleranceMillis, Integer.MAX_VALUE);
        requireWithin("the slots between checkpoints", checkpointSlots, MOST_CHECKPOINT_SLOTS);
        requireWithin("the slots in an epoch", epochSlots, MOST_EPOCH_SLOTS);
        if (epochSlots > 0
                && (checkpointSlots == 0 || epochSlots % WINDOW_SLOTS != 0 || epochSlots % checkpointSlots != 0)) {
            throw new IllegalArgumentException("the slots in an epoch must be a multiple of " + WINDOW_SLOTS
                    + " and of the " + checkpointSlots + " between checkpoints, which " + epochSlots + " is not");
        }
    }

    /** Returns the rules of a version 2 network whose tolerance and checkpoints are left to us. */
    public static ChainRules usual(long genesisTimeMillis, int validators, long epochSlots) {
        // Each checkpoint brings a signature from every member, so larger sets have fewer: about one in n/2 slots.
        int wanted = Math.max(SMALL_SET_CHECKPOINT_SLOTS, Integer.highestOneBit(validators * 2 / 3));
        int dividingAnEpoch =
                BigInteger.valueOf(wanted).gcd(BigInteger.valueOf(epochSlots)).intValue();
        return new ChainRules(genesisTimeMillis, DEFAULT_CLOCK_TOLERANCE_MILLIS, dividingAnEpoch, epochSlots);
    }

    /** Tells whether blocks carry a time and the state is certified, as in every network past version 1. */
    public boolean hasCheckpoints() {
        return checkpointSlots > 0;
    }

    public boolean hasEpochs() {
        return epochSlots > 0;
    }

    /** Tells whether this block of the chain is the first at or after a multiple of {@link #checkpointSlots}. */
    public boolean isCheckpoint(BlockHeader block) {
        return hasCheckpoints()
                && block.slot() / checkpointSlots > block.parent().slot() / checkpointSlots;
    }

    /** Returns the slot at which an epoch ends, which is {@link Long#MAX_VALUE} if it never does. */
    public long endSlot(long epoch) {
        boolean reachable = hasEpochs() && epoch <= ByteReader.MAX_SLOT / epochSlots;
        return reachable ? (epoch + 1) * epochSlots : Long.MAX_VALUE;
    }

    /** Tells whether this block, if it is on the chain, ends its epoch. */
    public boolean isLast(BlockHeader block) {
        return block.slot() >= endSlot(block.epoch()) && !isVoid(block);
    }

    /** Tells whether this block lies past its epoch's last, so that it serves only to finalize its ancestors. */
    public boolean isVoid(BlockHeader block) {
        return block.parent().slot() >= endSlot(block.epoch());
    }

    /** Returns the number of the run that follows a last block in this slot. */
    public long epochAfter(long lastBlockSlot) {
        return lastBlockSlot / epochSlots;
    }

    private static void requireWithin(String what, long value, long most) {
        if (value < 0 || value > most) {
            throw new IllegalArgumentException(what + " must be from 0 to " + most + ", not " + value);
        }
    }
}
