package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.testnet.internal.sim.Fingerprint;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Adds junk that differs from run to run to a source's blocks, so that a slot that is led twice gets two blocks. */
final class TaggedSource implements BlockSource {
    private final BlockSource source;
    private final long tag;
    private int taken;

    TaggedSource(BlockSource source, long tag) {
        this.source = source;
        this.tag = tag;
    }

    /** Returns a faulty leader's source, which heeds neither order nor ancestors. */
    static BlockSource jumbling(Supplier<List<byte[]>> transactions) {
        return (slot, parent) -> new Feed() {
            @Override
            public long waitingBytes() {
                return 0;
            }

            @Override
            public List<byte[]> take(int maxBytes) {
                return transactions.get();
            }
        };
    }

    /** Pretends to a full slice for one block in eight, which then streams what is waiting before it ends. */
    @Override
    public Feed open(long slot, BlockId parent) {
        Feed feed = source.open(slot, parent);
        return new Feed() {
            private boolean twoSlices = (Fingerprint.mix(tag, slot) & 7) == 0;

            @Override
            public void confirmParent() {
                feed.confirmParent();
            }

            @Override
            public long waitingBytes() {
                return twoSlices ? Slice.MAX_CONTENT_BYTES : feed.waitingBytes();
            }

            @Override
            public List<byte[]> take(int maxBytes) {
                twoSlices = false;
                List<byte[]> transactions = new ArrayList<>(feed.take(maxBytes - Long.BYTES - OVERHEAD_BYTES));
                transactions.add(
                        ByteBuffer.allocate(Long.BYTES).putLong(tag + taken++).array());
                return transactions;
            }
        };
    }
}
