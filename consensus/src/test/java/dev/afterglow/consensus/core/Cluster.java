package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A few replicas in virtual time, with the real coder and wire formats. Links take 10 ms and syncs 1 ms. */
final class Cluster {
    private static final long DELAY = 10 * Fixtures.MILLISECOND;

    private record Task(long time, long order, Runnable action) {}

    /** One validator. Its disk outlives its replicas. */
    final class Node {
        final Disk disk = new Disk();
        final List<Signed> sent = new ArrayList<>();
        final List<BlockId> proposed = new ArrayList<>();
        BlockSource source = BlockSource.EMPTY;
        Replica replica;
        int mostLiveSlots;

        /** Sees each effect before it is carried out, and may kill the node. */
        Consumer<Effect> beforeEffect = effect -> {};

        private final int id;
        private final ShredCoder coder = new ShredCoder();
        private long wake;

        private Node(int id) {
            this.id = id;
        }

        void start() {
            FakeKeys keys = new FakeKeys(id, parameters, true);
            keys.onSign = disk::checkSigning;
            Setup setup = new Setup(parameters, id, keys, coder, source, Setup.VERIFY_A_QUORUM_AHEAD);
            replica = new Replica(setup, disk.recover(), now);
            wake = Long.MAX_VALUE;
            flush();
            for (Node peer : nodes) {
                if (peer != this) {
                    peer.later(0, new Event.Connected(id));
                    later(0, peer.replica == null ? new Event.Disconnected(peer.id) : new Event.Connected(peer.id));
                }
            }
        }

        void kill(boolean powerToo) {
            replica = null;
            if (powerToo) {
                disk.cutPower();
            }
            peers().forEach(peer -> peer.later(DELAY, new Event.Disconnected(id)));
        }

        private Stream<Node> peers() {
            return nodes.stream().filter(peer -> peer != this);
        }

        private void later(long delay, Event event) {
            whileAlive(delay, () -> {
                if (event instanceof Event.Synced) {
                    disk.finishSync();
                }
                replica.handle(event, now);
            });
        }

        private void whileAlive(long delay, Runnable action) {
            Replica life = replica;
            if (life != null) {
                tasks.add(new Task(now + delay, order++, () -> {
                    if (replica == life) {
                        action.run();
                        flush();
                    }
                }));
            }
        }

        private void flush() {
            for (Effect effect : replica.flush(now)) {
                beforeEffect.accept(effect);
                if (replica == null) {
                    return;
                }
                apply(effect);
            }
            mostLiveSlots = Math.max(mostLiveSlots, replica.liveSlots());
            if (replica.nextWake() < wake) {
                long due = replica.nextWake();
                wake = due;
                whileAlive(Math.max(0, due - now), () -> wake = wake == due ? Long.MAX_VALUE : wake);
            }
        }

        private void apply(Effect effect) {
            disk.apply(effect);
            if (effect instanceof Effect.Send send) {
                send(nodes.get(send.peer()), send.datagram());
            } else if (effect instanceof Effect.Broadcast broadcast) {
                if (broadcast.datagram() instanceof Signed own) {
                    sent.add(own);
                }
                peers().filter(peer -> peer.id != broadcast.except()).forEach(peer -> send(peer, broadcast.datagram()));
            } else if (effect instanceof Effect.Stream stream) {
                stream(nodes.get(stream.peer()), stream.message());
            } else if (effect instanceof Effect.StreamToAll stream) {
                peers().forEach(peer -> stream(peer, stream.message()));
            } else if (effect instanceof Effect.ServeBlocks serve) {
                stream(nodes.get(serve.peer()), disk.serve(serve.request()));
            } else if (effect instanceof Effect.Sync) {
                later(Fixtures.MILLISECOND, new Event.Synced());
            } else if (effect instanceof Effect.GenerateKeys generate) {
                later(DELAY, new Event.KeysGenerated(FakeKeys.batchOf(id, generate.batch())));
            } else if (effect instanceof Effect.Proposed block) {
                proposed.add(block.block());
            } else if (effect instanceof Effect.RefuseToSign || effect instanceof Effect.StoreEvidence) {
                throw new AssertionError("among correct nodes: " + effect);
            }
        }

        private void send(Node to, Datagram datagram) {
            if (to.replica != null && passes.test(datagram)) {
                to.later(DELAY, new Event.Received(id, Wire.decodeDatagram(id, Wire.encode(datagram))));
            }
        }

        private void stream(Node to, StreamMessage message) {
            if (to.replica != null && passes.test(message)) {
                to.later(DELAY, new Event.Streamed(id, Wire.decodeStream(Wire.encode(message))));
            }
        }
    }

    final Parameters parameters;
    final List<Node> nodes = new ArrayList<>();

    /** Decides which datagrams and stream messages arrive. Nothing that is lost is sent again by the links. */
    Predicate<Object> passes = message -> true;

    private final Queue<Task> tasks =
            new PriorityQueue<>(Comparator.comparingLong(Task::time).thenComparingLong(Task::order));
    private long now;
    private long order;

    /** Validator 0 leads the first window and validator 1 the second. Key batches are short. */
    Cluster(long... stakes) {
        parameters = Fixtures.parameters(stakes, 16, schedule -> schedule.leader(1) == 0 && schedule.leader(5) == 1);
        for (int id = 0; id < stakes.length; id++) {
            nodes.add(new Node(id));
        }
    }

    void startAll() {
        nodes.forEach(Node::start);
    }

    void run(Duration time) {
        long end = now + time.toNanos();
        while (!tasks.isEmpty() && tasks.peek().time <= end) {
            step();
        }
        now = end;
    }

    void runUntil(Duration limit, BooleanSupplier done) {
        long end = now + limit.toNanos();
        while (!done.getAsBoolean()) {
            if (tasks.isEmpty() || now > end) {
                throw new AssertionError("not done within " + limit);
            }
            step();
        }
    }

    /** Runs until every running node's chain has reached this slot, and checks that all chains agree. */
    void finalizeUpTo(long slot, Duration limit) {
        runUntil(
                limit,
                () -> nodes.stream()
                        .allMatch(
                                node -> node.replica == null || node.disk.tip().slot() >= slot));
        List<BlockId> first = nodes.get(0).disk.chain;
        for (Node node : nodes) {
            int shared = Math.min(first.size(), node.disk.chain.size());
            assertThat(node.disk.chain.subList(0, shared)).isEqualTo(first.subList(0, shared));
        }
    }

    private void step() {
        Task task = tasks.remove();
        now = task.time;
        task.action.run();
    }
}
