package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.net.internal.Transport;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Answers repair requests from the chain store, on a thread that no vote waits for. Peers take turns, and one reply is
 * built at a time. It then waits within the transport's budget, like any other frame.
 */
public final class BlockServer implements AutoCloseable {
    private static final int MOST_WAITING_PER_PEER = 8;
    /** A peer that has yet to read this much gets no further reply built. */
    private static final long MOST_UNREAD_BYTES = 2L * StreamMessage.Blocks.FULL_AT_BYTES;
    /** For all peers together, since the thread that votes also encrypts the replies. */
    private static final long BYTES_PER_SECOND = 64 << 20;

    private record Turn(int peer, long epoch, StreamMessage.BlockRequest request) {}

    private final ChainStore chain;
    private final Transport transport;
    private final EpochWire wire;
    private final Worker reader;
    /** By peer, in the order of their turns. */
    private final Map<Integer, Queue<Turn>> waiting = new LinkedHashMap<>();

    public BlockServer(ChainStore chain, Transport transport, EpochWire wire, int self, Consumer<Throwable> onFailure) {
        this.wire = wire;
        this.chain = chain;
        this.transport = transport;
        this.reader = new Worker("afterglow-repair-" + self, onFailure);
    }

    /** Returns false if the peer has too many requests waiting, or too many replies unread. */
    synchronized boolean serve(int peer, long epoch, StreamMessage.BlockRequest request) {
        if (isBehind(peer)) {
            return false;
        }
        Queue<Turn> requests = waiting.computeIfAbsent(peer, absent -> new ArrayDeque<>());
        if (requests.size() >= MOST_WAITING_PER_PEER) {
            return false;
        }
        requests.add(new Turn(peer, epoch, request));
        reader.submit(
                () -> TimeUnit.NANOSECONDS.sleep(TimeUnit.SECONDS.toNanos(answer(nextTurn())) / BYTES_PER_SECOND));
        return true;
    }

    private synchronized Turn nextTurn() {
        int peer = waiting.keySet().iterator().next();
        Queue<Turn> requests = Objects.requireNonNull(waiting.remove(peer));
        Turn turn = requests.remove();
        if (!requests.isEmpty()) {
            waiting.put(peer, requests);
        }
        return turn;
    }

    /** Returns the length of the reply. A peer that gets none asks again. */
    private int answer(Turn turn) {
        if (isBehind(turn.peer) || !transport.counters().isConnected(turn.peer)) {
            return 0;
        }
        List<Block> blocks = chain.ancestors(
                turn.request.block(),
                turn.request.aboveSlot(),
                StreamMessage.Blocks.MAX_BLOCKS,
                StreamMessage.Blocks.FULL_AT_BYTES);
        byte[] reply = wire.encode(turn.epoch, new StreamMessage.Blocks(turn.request.block(), blocks));
        transport.sendFrame(turn.peer, reply);
        return reply.length;
    }

    private boolean isBehind(int peer) {
        return transport.queuedFrameBytes(peer) >= MOST_UNREAD_BYTES;
    }

    @Override
    public void close() {
        reader.abandon();
        reader.close();
    }
}
