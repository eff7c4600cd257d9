package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Floor;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a node's stores held when it started, of all runs.
 *
 * @param journal null if the node has none, and so must never vote
 * @param root the latest root proof of any run
 * @param handover the latest one
 * @param committed the tip of the stored chain
 * @param headers stored blocks above that tip; the highest {@link Recovered#MAX_HEADERS} are enough
 */
public record Stored(
        @Nullable Journal journal,
        @Nullable FinalityProof root,
        @Nullable FinalityProof handover,
        BlockId committed,
        List<BlockHeader> headers) {

    /**
     * A signing journal.
     *
     * @param recoverySlot nothing is signed below it in any epoch; 0 unless {@code recover} made the journal
     * @param entries by epoch, those at or above the floor
     */
    public record Journal(Floor floor, long recoverySlot, Map<Long, List<Statement>> entries) {
        public static final Journal EMPTY = new Journal(Floor.LOWEST, 0, Map.of());

        /** Returns the lowest slot that may be signed in an epoch, which must not lie below the floor's. */
        public long floorIn(long epoch) {
            if (epoch < floor.epoch()) {
                throw new AssertionError("epoch " + epoch + " is below " + floor);
            }
            return Math.max(recoverySlot, epoch == floor.epoch() ? floor.slot() : 0);
        }

        public List<Statement> entriesIn(long epoch) {
            return entries.getOrDefault(epoch, List.of());
        }
    }
}
