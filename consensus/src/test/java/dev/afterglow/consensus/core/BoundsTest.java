package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What peers can make one replica hold, decode and send. Validator 3 is the byzantine one. */
final class BoundsTest {
    private static final long[] STAKES = {28, 28, 28, 16};
    private static final int ROGUE = 3;

    private final List<Effect> effects = new ArrayList<>();

    @Test
    void shredsForFutureWindowsStayWithinTheirRoomAndSpoilNoCorrectBlock() {
        Harness node = start(2);
        Schedule schedule = node.parameters.schedule();
        long far = slotsLedBy(node, 1).max().orElseThrow();
        IntPredicate viaRogue = index -> schedule.relay(far, 0, index) == ROGUE;
        node.deliver(junk(far, 0).filter(shred -> viaRogue.test(shred.index())).toList());
        slotsLedBy(node, ROGUE)
                .forEach(slot ->
                        node.deliver(Stream.concat(junk(slot, 0), junk(slot, 1)).toList()));

        long room = new Bounds(node.parameters).shreds();
        assertThat(node.replica.holdings().shreds()).isBetween(room / 2, room);
        assertThat(effects).contains(new Effect.Fired(Rule.SHREDS_EVICTED, far));

        Block first = new Block(1, Fixtures.GENESIS, List.of());
        node.deliver(shreds(node, first, 0, true));
        assertThat(all(Effect.Journal.class)).contains(new Effect.Journal(Fixtures.statement(Kind.NOTAR, first.id())));

        // Once the far slot is due, the correct relays' shreds are enough, although the junk was thrown out.
        installRoot(node, far - 1);
        Block later = new Block(far, first.id(), List.of());
        node.deliver(shreds(node, later, 0, true).stream()
                .filter(shred -> !viaRogue.test(shred.index()))
                .toList());
        assertThat(effects).contains(new Effect.StoreBlock(later));
        installRoot(node, far + Parameters.LOOK_AHEAD);
        assertThat(node.replica.holdings().shreds()).isZero();
    }

    @Test
    void fullBlocksThatCompleteTogetherAreBuiltOneAFlush() {
        Harness node = start(64);
        List<Shred> firstSlices = new ArrayList<>();
        slotsLedBy(node, ROGUE).limit(3).forEach(slot -> {
            Block slice = new Block(slot, Fixtures.GENESIS, Collections.nCopies(400, new byte[69]));
            IntStream.range(1, 64).forEach(index -> node.deliver(shreds(node, slice, index, index == 63)));
            firstSlices.addAll(shreds(node, slice, 0, false));
        });
        assertThat(node.replica.holdings().shreds()).isBetween(3 * 63 * 28_000L, 3 * 63 * 29_000L);
        firstSlices.forEach(shred -> node.replica.handle(new Event.Received(node.senderOf(shred), shred), 0));

        for (int flush = 0; flush < 3; flush++) {
            assertThat(node.replica.nextWake()).isZero();
            assertThat(node.replica.flush(0))
                    .filteredOn(Effect.StoreBlock.class::isInstance)
                    .hasSize(1);
        }
        assertThat(node.replica.holdings().shreds()).isZero();
    }

    @Test
    void earlyVotesFillOnlyTheirSendersShareWhichReturnsAsSlotsFallDue() {
        long[] stakes = new long[40];
        Arrays.fill(stakes, 1);
        Harness node = start(Fixtures.parameters(stakes, 256, schedule -> true));
        stuff(node, 1, Parameters.LOOK_AHEAD);

        long share = Bounds.EARLY_VOTE_BYTES / stakes.length;
        assertThat(node.replica.holdings().earlyVotes()).isBetween(share - 1, share + 5000);
        assertThat(effects)
                .contains(
                        new Effect.Dropped(ROGUE, Drop.OVER_SHARE),
                        new Effect.Stream(ROGUE, new StreamMessage.Status(0, true)));

        effects.clear();
        node.handle(new Event.Received(1, FakeKeys.signed(1, new Statement(Kind.SKIP, 60, 0, Hash.ZERO))));
        node.handle(new Event.Received(ROGUE, FakeKeys.signed(ROGUE, new Statement(Kind.SKIP, 9, 0, Hash.ZERO))));
        installRoot(node, 40);
        stuff(node, 60, 61);
        assertThat(all(Effect.Dropped.class)).isEmpty();
    }

    @Test
    void twoDaysOfSkippedWindowsLeaveLittleState() {
        List<Signed> own = new ArrayList<>();
        Harness skipping =
                new Harness(Fixtures.parameters(new long[] {1, 500_000, 500_000}, 256, schedule -> true), effect -> {
                    if (effect instanceof Effect.Broadcast sent
                            && sent.datagram() instanceof Signed signed
                            && !signed.kind().namesHash()) {
                        own.add(signed);
                    }
                });
        skipping.start(false, Setup.VERIFY_A_QUORUM_AHEAD);
        skipping.passAudit();
        for (long seconds = 0; seconds < TimeUnit.DAYS.toSeconds(2); seconds += 20) {
            skipping.pass(20_000);
            while (!own.isEmpty()) {
                Statement seconded = own.remove(0).statement();
                IntStream.of(1, 2)
                        .forEach(peer -> skipping.handle(new Event.Received(peer, FakeKeys.signed(peer, seconded))));
            }
        }
        assertThat(skipping.replica.root()).isEqualTo(Fixtures.GENESIS);
        assertThat(skipping.replica.horizon()).isBetween(300L, 420L);
        assertThat(skipping.replica.holdings().total()).isLessThan(3 << 20);
    }

    @Test
    void keyBatchesGoAgainOnlyToANewLinkOrANewRoot() {
        Harness node = start(64);
        List<Integer> sent = new ArrayList<>();
        for (long root : new long[] {0, 0, 0, 7, 7, -1, 7}) {
            effects.clear();
            if (root < 0) {
                node.handle(new Event.Connected(1));
            } else {
                node.stream(1, new StreamMessage.Status(root, true));
            }
            node.pass(600);
            sent.add(streamed(StreamMessage.Batch.class).size());
        }
        assertThat(sent).containsExactly(2, 0, 0, 2, 0, 0, 2);
    }

    @Test
    void keyBatchesAreServedWithinEachPeersShareOfBytes() {
        Harness node = start(64);
        node.keys.accept(new KeyBatch(2, 0, new byte[100_000]));
        for (int peer : new int[] {ROGUE, 1}) {
            effects.clear();
            IntStream.range(0, 100).forEach(i -> node.stream(peer, new StreamMessage.BatchRequest(2, 0)));
            assertThat(streamed(StreamMessage.Batch.class)).hasSize(peer == ROGUE ? 18 : 23);
        }
    }

    @Test
    void aFrameIsAdmittedOnlyIfAskedForAndNoLongerThanGenesisAllows() {
        Harness node = start(64);
        Replica replica = node.replica;
        for (int tag : new int[] {Wire.BLOCKS, Wire.ROOT, Wire.ROOT_PART, Wire.SHORTCUT, Wire.CERTIFIED}) {
            assertThat(replica.admits(1, tag, 50)).isFalse();
        }
        for (int tag : new int[] {Wire.STATUS, Wire.RESEND, Wire.WITNESS, Wire.BATCH, Wire.BLOCK_REQUEST}) {
            assertThat(replica.admits(1, tag, 50)).isTrue();
            assertThat(replica.admits(1, tag, 2 << 20)).isFalse();
        }
        node.flush();
        assertThat(all(Effect.Dropped.class))
                .extracting(Effect.Dropped::reason)
                .containsOnly(Drop.UNREQUESTED, Drop.OVERSIZED)
                .hasSize(10);

        certify(node, new Block(1, Fixtures.GENESIS, List.of()));
        assertThat(replica.admits(2, Wire.BLOCKS, 50)).isFalse();
        assertThat(replica.admits(1, Wire.BLOCKS, 2 << 20)).isTrue();
        assertThat(replica.admits(1, Wire.BLOCKS, 50)).as("a second reply").isFalse();
        node.pass(500);
        assertThat(replica.admits(2, Wire.BLOCKS, 3 << 20)).isFalse();
    }

    @Test
    void aRepairedBlockMustFitTheSlicesThatGenesisAllows() {
        // Two of these fill a slice to its last byte.
        List<byte[]> pair = List.of(new byte[14_333], new byte[14_334]);
        List<byte[]> fitting = Stream.of(pair, pair).flatMap(List::stream).toList();
        for (List<byte[]> transactions : List.of(
                fitting, Stream.concat(fitting.stream(), Stream.of(new byte[1])).toList())) {
            Harness node = start(2);
            Block block = new Block(1, Fixtures.GENESIS, transactions);
            certify(node, block);
            node.stream(1, new StreamMessage.Blocks(block.id(), List.of(block)));

            assertThat(effects.contains(new Effect.StoreBlock(block))).isEqualTo(transactions.size() == 4);
            assertThat(effects.contains(new Effect.Dropped(1, Drop.BAD_BLOCK))).isEqualTo(transactions.size() == 5);
        }
    }

    @Test
    void aBlockOfTinyTransactionsIsLimitedByTheirCount() {
        for (int count : new int[] {896, 897}) {
            Harness node = start(2);
            Block block = new Block(1, Fixtures.GENESIS, Collections.nCopies(count, new byte[1]));
            certify(node, block);
            node.stream(1, new StreamMessage.Blocks(block.id(), List.of(block)));

            assertThat(effects.contains(new Effect.StoreBlock(block))).isEqualTo(count == 896);
        }
    }

    /** Gives a block weak NotarFallback, and waits until it is asked for. */
    private static void certify(Harness node, Block block) {
        node.handle(
                new Event.Received(2, FakeKeys.signed(2, Fixtures.statement(Kind.APPROVE_NOTAR_FALLBACK, block.id()))));
        node.pass(100);
    }

    /** Sends the longest NotarFallback approvals under all their keys, each for a block of its own. */
    private static void stuff(Harness node, long fromSlot, long toSlot) {
        for (long slot = fromSlot; slot <= toSlot; slot++) {
            for (int index = 0; index < Kind.APPROVE_NOTAR_FALLBACK.allowance(); index++) {
                Statement statement =
                        new Statement(Kind.APPROVE_NOTAR_FALLBACK, slot, index, new Hash(slot, index, 0, 0));
                node.handle(
                        new Event.Received(ROGUE, new Signed(ROGUE, statement, new byte[Signed.MAX_SIGNATURE_BYTES])));
            }
        }
    }

    private static void installRoot(Harness node, long slot) {
        BlockId root = new BlockId(slot, new Hash(slot, 0, 0, 0));
        int[] signers = IntStream.range(1, node.parameters.validators().size()).toArray();
        List<Attested> messages = new ArrayList<>(Fixtures.signedBy(Kind.APPROVE_NOTAR, root, signers));
        messages.addAll(Fixtures.signedBy(Kind.APPROVE_FINAL, root, signers));
        node.stream(1, new StreamMessage.Status(slot, false));
        node.pass(130);
        node.stream(1, new StreamMessage.Root(new FinalityProof(root, List.of(), messages)));
        assertThat(node.replica.root()).isEqualTo(root);
    }

    /** Returns full shreds for every position, each under a root of its own. */
    private static Stream<Shred> junk(long slot, int slice) {
        return IntStream.range(0, Shred.PER_SLICE).mapToObj(index -> {
            byte[] data = new byte[Shred.MAX_DATA_BYTES];
            data[0] = (byte) index;
            return new Shred(slot, slice, index, new byte[Shred.PATH_BYTES], data);
        });
    }

    private static List<Shred> shreds(Harness node, Block content, int index, boolean last) {
        Slice slice = Slice.unsigned(
                content.slot(),
                index,
                last,
                content.parent(),
                ByteWriter.encode(content.transactions(), Block::writeTransactions));
        int leader = node.parameters.schedule().leader(content.slot());
        return node.coder.encode(
                slice.withSignature(FakeKeys.signed(leader, slice.statement()).signature()));
    }

    private static LongStream slotsLedBy(Harness node, int leader) {
        return LongStream.rangeClosed(1, Parameters.LOOK_AHEAD)
                .filter(slot -> node.parameters.schedule().leader(slot) == leader);
    }

    private <T> List<T> all(Class<T> type) {
        return effects.stream().filter(type::isInstance).map(type::cast).toList();
    }

    private List<Effect.Stream> streamed(Class<? extends StreamMessage> type) {
        return all(Effect.Stream.class).stream()
                .filter(sent -> type.isInstance(sent.message()))
                .toList();
    }

    /** Validator 1 leads the first window and the last of the look-ahead, and the rogue at least two between. */
    private Harness start(int maxSlices) {
        return start(Fixtures.parameters(
                STAKES,
                256,
                maxSlices,
                true,
                schedule -> schedule.leader(1) == 1
                        && schedule.leader(61) == 1
                        && schedule.leader(9) == ROGUE
                        && schedule.leader(13) == ROGUE));
    }

    private Harness start(Parameters parameters) {
        effects.clear();
        Harness node = new Harness(parameters, effects::add);
        node.start(false, Setup.VERIFY_A_QUORUM_AHEAD);
        node.passAudit();
        return node;
    }
}
