package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.net.internal.Transport;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;

/** Answers repair requests from the chain store, on a thread that no vote waits for. */
public final class BlockServer implements AutoCloseable {
    private static final int MOST_WAITING_PER_PEER = 8;

    private final ChainStore chain;
    private final Transport transport;
    private final Worker reader;
    private final AtomicIntegerArray waiting;

    public BlockServer(ChainStore chain, Transport transport, int self, int validators, Consumer<Throwable> onFailure) {
        this.chain = chain;
        this.transport = transport;
        this.reader = new Worker("afterglow-repair-" + self, onFailure);
        this.waiting = new AtomicIntegerArray(validators);
    }

    /** Returns false if the peer has too many requests waiting. */
    boolean serve(int peer, StreamMessage.BlockRequest request) {
        if (waiting.get(peer) >= MOST_WAITING_PER_PEER) {
            return false;
        }
        waiting.incrementAndGet(peer);
        reader.submit(() -> {
            List<Block> blocks = chain.ancestors(
                    request.block(),
                    request.aboveSlot(),
                    StreamMessage.Blocks.MAX_BLOCKS,
                    StreamMessage.Blocks.FULL_AT_BYTES);
            transport.sendFrame(peer, Wire.encode(new StreamMessage.Blocks(request.block(), blocks)));
            waiting.decrementAndGet(peer);
        });
        return true;
    }

    @Override
    public void close() {
        reader.abandon();
        reader.close();
    }
}
