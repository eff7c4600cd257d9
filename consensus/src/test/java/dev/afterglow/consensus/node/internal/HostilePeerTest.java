package dev.afterglow.consensus.node.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.scaffold.RawPeer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One real node, and a validator that writes what it likes into their stream. Without the others, no slot passes. */
class HostilePeerTest {
    private static final int HOSTILE = 3;

    private final RawPeer hostile = new RawPeer();
    private final Queue<Drop> drops = new ConcurrentLinkedQueue<>();
    private final AtomicInteger malformed = new AtomicInteger();
    private TestNetwork network;
    private Node node;

    @BeforeEach
    void link(@TempDir Path folder) throws IOException, InterruptedException {
        network = new TestNetwork(folder, 4);
        node = network.open(0, network.config(0), NodeSeam.NONE);
        node.observe(new NodeObserver() {
            @Override
            public void onEffect(Effect effect, long nanoTime) {
                if (effect instanceof Effect.Dropped dropped) drops.add(dropped.reason());
            }

            @Override
            public void onMalformed(int peer) {
                malformed.incrementAndGet();
            }
        });
        node.start();
        Node other = network.open(HOSTILE, network.config(HOSTILE), new NodeSeam() {
            @Override
            public TransportConfig transport(TransportConfig config) {
                return config.withSeam(hostile);
            }
        });
        other.start();
        network.await(
                "the link",
                () -> node.counters().isConnected(HOSTILE) && other.holdsKeys(0, 1) && node.holdsKeys(HOSTILE, 1));
    }

    @AfterEach
    void close() {
        network.close();
    }

    private Block blockOf(int transactions, int length) {
        return new Block(1, node.parameters().genesis(), Collections.nCopies(transactions, new byte[length]));
    }

    @Test
    void framesThatNobodyAskedForOrThatAreTooLongAreNeverHeld() throws InterruptedException {
        byte[] longTransactions = new byte[MempoolService.MOST_FRAME_BYTES + 1];
        longTransactions[0] = MempoolService.FRAME_TAG;
        assertThat(hostile.writeFrame(0, longTransactions)).isTrue();
        network.await("the first refusal", () -> malformed.get() == 1);

        byte[] oneByteTransactions = new byte[Transport.MAX_FRAME];
        Arrays.fill(oneByteTransactions, (byte) 1);
        BlockId parent = node.parameters().genesis();
        ByteWriter head = new ByteWriter().u8(Wire.BLOCKS).varint(0);
        parent.write(head);
        parent.write(head.varint(1).varint(1));
        head.varint((Transport.MAX_FRAME - head.size() - 4) / 2);
        System.arraycopy(head.toBytes(), 0, oneByteTransactions, 0, head.size());
        assertThat(hostile.writeFrame(0, oneByteTransactions)).isTrue();
        assertThat(hostile.writeFrame(0, new byte[] {(byte) 0xff})).isTrue();
        network.await("the frame behind it", () -> malformed.get() == 2);

        assertThat(drops).contains(Drop.UNREQUESTED);
        assertThat(node.counters().drops(TransportDrop.FRAME_REFUSED)).isEqualTo(3);
        assertThat(node.counters().bytesReceived(TrafficClass.STREAM)).isLessThan(1 << 20);
        assertThat(node.counters().memory().peak()).isLessThan(4 << 20);
    }

    @Test
    void noRepliesAreBuiltForAPeerThatDoesNotReadThem() throws InterruptedException {
        Block block = blockOf(64, Block.MAX_TRANSACTION_BYTES);
        node.chain().put(block);
        byte[] request = new EpochWire(node.parameters()).encode(0, new StreamMessage.BlockRequest(block.id(), 0));
        hostile.setReading(false);
        network.await("the kernel's buffers to fill", () -> {
            assertThat(hostile.writeFrame(0, request)).isTrue();
            return node.transport().queuedFrameBytes(HOSTILE) > 4 << 20;
        });

        drops.clear();
        network.await("refusals", () -> hostile.writeFrame(0, request) && drops.size() >= 50);
        assertThat(drops).containsOnly(Drop.TOO_MANY_REQUESTS);
        assertThat(node.transport().queuedFrameBytes(HOSTILE)).isLessThan(6 << 20);
        assertThat(node.counters().drops(TransportDrop.QUEUE_FULL)).isZero();
    }
}
