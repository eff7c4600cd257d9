package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import java.time.Duration;

/** How a testnet is sized. Making one-time keys is most of its work, so it asks for no more of them than it needs. */
public final class Sizing {
    /** How many development accounts a testnet funds. */
    public static final int ACCOUNTS = 10;

    /** Every pair of nodes has a link, and all of them share one machine. */
    public static final int MOST_NODES = 256;

    /** Quick to make, yet long enough that a batch's signature is a small part of each slot's bytes. */
    public static final int BATCH_SLOTS = 32;

    private static final int TRANSFERS_PER_SLICE = 17;
    private static final int LEAST_TRANSFERS_PER_SECOND = 250;
    private static final int MOST_TRANSFERS_PER_SECOND = 3_200;

    /** About what a fast core can receive, verify and execute in a second. Larger blocks would take it from voting. */
    private static final int TRANSFERS_PER_CORE = 6_000;

    /** Turning a transfer away takes this share of the time that carrying it would. */
    private static final double REFUSAL_COST = 0.02;

    /** However much is refused, blocks keep this share of what the cores could carry. */
    private static final double LEAST_SHARE = 1.0 / 3;

    /** Lets blocks work off a backlog. */
    private static final double HEADROOM = 1.5;

    /** A leader that sends a block in one slice cannot stream it. */
    private static final int LEAST_SLICES = 2;

    private Sizing() {}

    /** Returns the usual slots in a key batch, or fewer for short epochs, each of which begins with new keys. */
    public static int batchSlots(int usual, long epochSlots) {
        return epochSlots <= 0 ? usual : (int) Math.min(usual, Math.max(Window.SLOTS, epochSlots / 2));
    }

    /** Returns the rate to size blocks for: the one offered, unless this machine's cores cannot carry it for all nodes. */
    public static long bearableRate(long offered, int nodes) {
        return bearableRate(offered, nodes, Runtime.getRuntime().availableProcessors());
    }

    static long bearableRate(long offered, int nodes, int cores) {
        double most = (double) TRANSFERS_PER_CORE * cores / nodes;
        double afterRefusals = most - REFUSAL_COST * ((double) offered - most);
        return Math.min(offered, Math.round(Math.max(LEAST_SHARE * most, afterRefusals)));
    }

    /** Returns the slices that blocks need at this rate. Each costs a one-time key in every slot, used or not. */
    public static int slicesFor(long transfersPerSecond, Duration slot) {
        double rate = Math.min(
                MOST_TRANSFERS_PER_SECOND,
                Math.max(LEAST_TRANSFERS_PER_SECOND, HEADROOM * (double) transfersPerSecond));
        double slices = Math.ceil(rate * (double) slot.toMillis() / 1000 / TRANSFERS_PER_SLICE);
        return (int) Math.max(LEAST_SLICES, Math.min(Slice.MOST_PER_BLOCK, slices));
    }

    /** Returns how many Falcon transfers a second fit into blocks. */
    public static long capacityOf(Genesis.Tuning tuning) {
        return capacityOf(tuning.maxSlices(), tuning.slotMillis());
    }

    public static long capacityOf(int maxSlices, int slotMillis) {
        return 1000L * maxSlices * TRANSFERS_PER_SLICE / slotMillis;
    }
}
