package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node's stores held when it started.
 *
 * @param floor the journal's floor: nothing is signed below it
 * @param journal the entries at or above the floor
 * @param root the stored root proof; or the handover that the run begins on; or null if it begins on genesis
 * @param committed the tip of the stored chain
 * @param headers stored blocks above that tip; the highest {@link #MAX_HEADERS} are enough
 */
public record Recovered(
        long floor,
        List<Statement> journal,
        @Nullable FinalityProof root,
        BlockId committed,
        List<BlockHeader> headers) {
    public static final int MAX_HEADERS = 4096;

    public static Recovered fresh(BlockId genesis) {
        return new Recovered(0, List.of(), null, genesis, List.of());
    }
}
