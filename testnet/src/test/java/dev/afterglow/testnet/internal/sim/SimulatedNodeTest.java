package dev.afterglow.testnet.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulatedNodeTest {
    private static final long MILLISECOND = 1_000_000;
    private static final BlockId GENESIS = Block.genesis(Hash.ZERO).id();
    private static final Parameters FOUR = new Parameters(
            ValidatorSet.equal(4),
            GENESIS,
            1,
            Parameters.DEFAULT_SLOT,
            Parameters.DEFAULT_DELTA,
            16,
            4,
            Parameters.Approvals.BY_REFERENCE);

    private final NavigableMap<Long, Queue<Runnable>> agenda = new TreeMap<>();
    private final List<Host> hosts = new ArrayList<>();
    private long now;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void fourNodesFinalizeEverySlot(boolean handshakes) {
        for (int self = 0; self < 4; self++) {
            hosts.add(new Host(self, handshakes));
        }
        while (now < 40 * FOUR.slotNanos() + 200 * MILLISECOND) {
            now = agenda.firstKey();
            agenda.pollFirstEntry().getValue().forEach(Runnable::run);
        }
        for (Host host : hosts) {
            assertThat(host.committed)
                    .hasSizeGreaterThanOrEqualTo(38)
                    .startsWith(hosts.get(0).committed.subList(0, 38).toArray(BlockId[]::new));
            assertThat(host.committed.get(37).slot()).isEqualTo(38);
            assertThat(host.node.replica().liveSlots()).isLessThan(4);
        }
    }

    @Test
    void standInSignaturesBindSignerStatementAndBatch() {
        StandInKeys signer = StandInKeys.of(FOUR, 0);
        StandInKeys twin = StandInKeys.under(Hash.ZERO, FOUR, 0, true);
        StandInKeys verifier = StandInKeys.of(FOUR, 1);
        Statement skip = new Statement(Kind.SKIP, 3, 0, Hash.ZERO);
        assertThat(verifier.accept(new KeyBatch(2, 0, signer.generate(0).bytes())))
                .isFalse();
        assertThat(verifier.accept(signer.generate(0))).isTrue();

        assertThat(verifier.verify(List.of(
                        new Signed(0, skip, signer.sign(skip)),
                        new Signed(0, skip, twin.sign(skip)),
                        new Signed(0, skip, verifier.sign(skip)),
                        new Signed(0, new Statement(Kind.FINAL, 3, 0, Hash.ZERO), signer.sign(skip)))))
                .containsExactly(true, false, false, false);
    }

    @Test
    void modelledSizesAreThoseOfTheWire() {
        WireSizes sizes = new WireSizes(kind -> 592);
        for (Kind kind : Kind.ALL.subList(0, Kind.SLICE.ordinal())) {
            Signed signed = new Signed(0, new Statement(kind, 300, 0, Hash.ZERO), new byte[592]);
            assertThat(sizes.of(signed)).isEqualTo(Wire.encode(signed).length);
        }
        for (int length = 0; length < 300; length++) {
            Slice slice = Slice.unsigned(300, 2, true, GENESIS, new byte[length]);
            Shred standIn = new StandInCoder()
                    .encode(slice.withSignature(new byte[Long.BYTES]))
                    .get(0);
            Shred real =
                    new ShredCoder().encode(slice.withSignature(new byte[592])).get(0);
            assertThat(sizes.of(standIn)).isEqualTo(Wire.encode(real).length);
        }
    }

    private final class Host implements Environment {
        final int self;
        final SimulatedNode node;
        final List<BlockId> committed = new ArrayList<>();

        Host(int self, boolean handshakes) {
            this.self = self;
            StandInKeys keys = handshakes ? StandInKeys.of(FOUR, self) : StandInKeys.knowingAll(FOUR, self);
            Setup setup =
                    new Setup(FOUR, self, keys, new StandInCoder(), BlockSource.EMPTY, Setup.VERIFY_A_QUORUM_AHEAD);
            node = new SimulatedNode(setup, keys::generate, new VirtualDisk(GENESIS), this, 0);
            at(0, () -> {
                if (handshakes) {
                    peersBut(self).forEach(peer -> node.handle(new Event.Connected(peer), now));
                } else {
                    node.skipHandshakes(now);
                }
            });
        }

        @Override
        public void send(int peer, Datagram datagram) {
            hosts.get(peer).receive(new Event.Received(self, datagram));
        }

        @Override
        public void broadcast(Datagram datagram, int except) {
            peersBut(except).forEach(peer -> send(peer, datagram));
        }

        @Override
        public void stream(int peer, StreamMessage message) {
            hosts.get(peer).receive(new Event.Streamed(self, message));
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
            at(now + MILLISECOND, () -> node.onSynced(now));
        }

        @Override
        public void beginKeyGeneration(long batch) {
            at(now + 5 * MILLISECOND, () -> node.onKeysGenerated(now));
        }

        @Override
        public void observe(Effect effect) {
            if (effect instanceof Effect.Commit commit) {
                committed.add(commit.proof().block());
            }
        }

        private IntStream peersBut(int except) {
            return IntStream.range(0, 4).filter(peer -> peer != self && peer != except);
        }

        private void receive(Event event) {
            at(now + 10 * MILLISECOND, () -> node.handle(event, now));
        }

        private void at(long time, Runnable action) {
            agenda.computeIfAbsent(time, absent -> new ArrayDeque<>()).add(() -> {
                action.run();
                node.flush(now);
            });
        }
    }
}
