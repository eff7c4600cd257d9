package dev.afterglow.testnet.internal.latency;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.cost.Schemes;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a simulation assumes beyond the validators and their distances.
 *
 * @param leastGbps no uplink is slower than this
 * @param mostGbps the largest validator's uplink; the others' are in proportion to stake
 * @param blockBytes the transactions in each block, with their overhead
 * @param jitter the most that a datagram is delayed beyond its link's usual time
 * @param machine null if computing and syncing take no time
 */
public record Conditions(
        double leastGbps,
        double mostGbps,
        int blockBytes,
        Duration jitter,
        @Nullable Machine machine,
        Clock clock) {
    /** The DQS paper's uplinks, with empty blocks. */
    public static final Conditions DEFAULT = new Conditions(1, 100, 0, Duration.ZERO, null);

    public static final int MOST_BLOCK_BYTES = Schemes.MAX_SLICES * Filler.SLICE_BYTES;

    /** With blocks that are sent and timed as a node's are. */
    public Conditions(double leastGbps, double mostGbps, int blockBytes, Duration jitter, @Nullable Machine machine) {
        this(leastGbps, mostGbps, blockBytes, jitter, machine, Clock.LAST_SLICE);
    }

    /** Every validator's hardware. */
    public record Machine(int cores, Duration sync) {}

    double gbpsOf(int validator, ValidatorSet validators) {
        double share = validators.stakeOf(validator) / (double) validators.stakeOf(validators.atRank(0));
        return Math.max(leastGbps, mostGbps * share);
    }
}
