package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.testnet.internal.sim.Fingerprint;
import java.nio.ByteBuffer;
import java.util.List;

/** Tiny transactions that differ from run to run, so that a slot that is led twice gets two blocks. */
final class TaggedPayloads implements BlockSource, BlockSource.Feed {
    private final long tag;
    private boolean twoSlices;
    private int taken;

    TaggedPayloads(long tag) {
        this.tag = tag;
    }

    /** Pretends to a full slice for one block in eight, which then has two slices. */
    @Override
    public Feed open(long slot, BlockId parent) {
        twoSlices = (Fingerprint.mix(tag, slot) & 7) == 0;
        return this;
    }

    @Override
    public long waitingBytes() {
        return twoSlices ? Slice.MAX_CONTENT_BYTES : 0;
    }

    @Override
    public List<byte[]> take(int maxBytes) {
        twoSlices = false;
        return List.of(ByteBuffer.allocate(Long.BYTES).putLong(tag + taken++).array());
    }
}
