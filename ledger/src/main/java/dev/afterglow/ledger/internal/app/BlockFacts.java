package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Stamp;
import org.jspecify.annotations.Nullable;

/**
 * What execution knows of a block beyond its id.
 *
 * @param timeMillis the application's time in it
 */
public record BlockFacts(long height, long timeMillis, long epoch) {
    static BlockFacts ofGenesis(ChainSpec spec) {
        return new BlockFacts(0, spec.rules().genesisTimeMillis(), 0);
    }

    /** Returns the facts of this block's child. */
    BlockFacts next(ChainSpec spec, long slot, @Nullable Stamp stamp) {
        if (!spec.rules().hasCheckpoints()) {
            return new BlockFacts(height + 1, slot * spec.slotMillis(), 0);
        }
        return stamp == null
                ? new BlockFacts(height + 1, timeMillis, 0)
                : new BlockFacts(height + 1, Math.max(timeMillis, stamp.timeMillis()), stamp.epoch());
    }

    static BlockFacts read(ByteReader in) {
        return new BlockFacts(in.varint(), in.varint(), in.varint());
    }

    void write(ByteWriter out) {
        out.varint(height).varint(timeMillis).varint(epoch);
    }
}
