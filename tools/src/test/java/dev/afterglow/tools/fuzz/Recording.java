package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.sim.Environment;
import dev.afterglow.testnet.internal.sim.SimulatedNode;
import dev.afterglow.testnet.internal.sim.StandInKeys;
import dev.afterglow.testnet.internal.sim.VirtualDisk;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What one node received while six correct ones, with stand-in keys and real shreds, finalized a few slots. */
final class Recording {
    static final long MILLISECOND = 1_000_000;
    static final BlockId GENESIS = Block.genesis(Hash.ZERO).id();
    static final Parameters PARAMETERS = new Parameters(
            ValidatorSet.equal(6),
            GENESIS,
            1,
            Parameters.DEFAULT_SLOT,
            Parameters.DEFAULT_DELTA,
            4,
            4,
            Parameters.Approvals.BY_REFERENCE);

    /** The first leader, whose place the fuzzer takes. */
    static final int FAULTY = PARAMETERS.schedule().leader(1);

    static final int SELF = (FAULTY + 1) % PARAMETERS.validators().size();
    static final Recording INSTANCE = new Recording();

    private static final int SLOTS = 6;

    record Arrival(long time, int peer, Event event) {}

    final List<Arrival> arrivals = new ArrayList<>();
    final List<Block> blocks = new ArrayList<>();
    final List<FinalityProof> roots = new ArrayList<>();

    private final NavigableMap<Long, Queue<Runnable>> agenda = new TreeMap<>();
    private final List<Host> hosts = new ArrayList<>();
    private long now;

    private Recording() {
        for (int self = 0; self < PARAMETERS.validators().size(); self++) {
            hosts.add(new Host(self));
        }
        while (now < SLOTS * PARAMETERS.slotNanos() + 200 * MILLISECOND) {
            now = agenda.firstKey();
            agenda.pollFirstEntry().getValue().forEach(Runnable::run);
        }
        require(roots.size() >= SLOTS - 1, "the recorded network finalizes");
    }

    static SimulatedNode node(int self, Environment environment) {
        StandInKeys keys = StandInKeys.of(PARAMETERS, self);
        Setup setup =
                new Setup(PARAMETERS, self, keys, new ShredCoder(), BlockSource.EMPTY, Setup.VERIFY_A_QUORUM_AHEAD);
        return new SimulatedNode(setup, keys::generate, new VirtualDisk(GENESIS), environment, 0);
    }

    private final class Host implements Environment {
        final int self;
        final SimulatedNode node;

        Host(int self) {
            this.self = self;
            node = node(self, this);
            peersBut(self).forEach(peer -> receive(peer, new Event.Connected(peer)));
        }

        @Override
        public void send(int peer, Datagram datagram) {
            hosts.get(peer).receive(self, new Event.Received(self, datagram));
        }

        @Override
        public void broadcast(Datagram datagram, int except) {
            peersBut(except).forEach(peer -> send(peer, datagram));
        }

        @Override
        public void stream(int peer, StreamMessage message) {
            hosts.get(peer).receive(self, new Event.Streamed(self, message));
        }

        @Override
        public void streamToAll(StreamMessage message) {
            peersBut(self).forEach(peer -> stream(peer, message));
        }

        @Override
        public void wakeAt(long time) {
            at(Math.max(time, now), () -> {});
        }

        @Override
        public void beginSync(boolean chainToo) {
            at(now, () -> node.onSynced(now));
        }

        @Override
        public void beginKeyGeneration(long batch) {
            at(now, () -> node.onKeysGenerated(now));
        }

        @Override
        public void observe(Effect effect) {
            if (self == SELF && effect instanceof Effect.StoreBlock store) blocks.add(store.block());
            if (self == SELF && effect instanceof Effect.StoreRoot store) roots.add(store.proof());
        }

        private IntStream peersBut(int except) {
            return IntStream.range(0, PARAMETERS.validators().size()).filter(peer -> peer != self && peer != except);
        }

        private void receive(int peer, Event event) {
            at(now + 10 * MILLISECOND, () -> {
                if (self == SELF) arrivals.add(new Arrival(now, peer, event));
                node.handle(event, now);
            });
        }

        private void at(long time, Runnable action) {
            agenda.computeIfAbsent(time, absent -> new ArrayDeque<>()).add(() -> {
                action.run();
                node.flush(now);
            });
        }
    }
}
