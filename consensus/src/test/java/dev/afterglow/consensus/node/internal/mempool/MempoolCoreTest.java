package dev.afterglow.consensus.node.internal.mempool;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.node.internal.metrics.NodeMetrics;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The mempool's decisions, step by step. A transaction is a sender's letter and a sequence number. */
class MempoolCoreTest {
    private static final BlockId GENESIS = Block.genesis(Hash.ZERO).id();
    private static final BlockId MADE_UP = new BlockId(7, Hash.ZERO);
    private static final Parameters PARAMETERS = new Parameters(
            ValidatorSet.equal(4),
            GENESIS,
            1,
            Parameters.DEFAULT_SLOT,
            Parameters.DEFAULT_DELTA,
            256,
            4,
            Parameters.Approvals.BY_REFERENCE);
    private static final int ROOM = Slice.MAX_CONTENT_BYTES;

    private final Letters state = new Letters();
    private final List<byte[]> forwarded = new ArrayList<>();
    private final MempoolCore core = new MempoolCore(
            PARAMETERS,
            IntStream.range(0, 4)
                    .filter(node -> node != PARAMETERS.schedule().leader(1))
                    .findFirst()
                    .orElseThrow(),
            MempoolLimits.DEFAULT,
            BlockLimits.of(PARAMETERS),
            new MempoolCore.Surroundings(
                    state,
                    (peer, frame) -> forwarded.addAll(Frames.transactions(frame)),
                    new NodeMetrics(0),
                    () -> {}));
    private long now;

    @Test
    void futureBlocksNeitherPauseALeaderNorCostASignatureCheck() {
        for (long slot = 9; slot <= 57; slot += 4) {
            core.onHeld(full(slot, MADE_UP));
        }
        accept("a0", "a1");
        Block parent = hold(4, GENESIS, "a0");
        core.onFavoured(5, parent.id());

        assertThat(take(lead(5, parent.id()))).containsExactly("a1");
        assertThat(state.checks).isEqualTo(1);
    }

    @Test
    void aFutureBlockDoesNotKeepATransactionFromTheLeaders() {
        accept("a0");
        hold(57, GENESIS, "a0");
        run();

        assertThat(forwarded).isNotEmpty();
    }

    @Test
    void futureBlocksGiveWayToTheChainInMemory() {
        long capacity = 3 * Contents.costOf(full(1, GENESIS));
        OpenBlocks blocks = new OpenBlocks(GENESIS, 0, capacity);
        Block first = full(1, GENESIS);
        blocks.add(first);
        blocks.follow(9, first.id());
        for (long slot = 13; slot <= 64; slot++) {
            blocks.add(full(slot, MADE_UP));
            assertThat(blocks.cost()).isLessThanOrEqualTo(capacity);
        }
        Block second = full(9, first.id());
        blocks.add(second);
        blocks.add(new Block(10, MADE_UP, Collections.nCopies(50_000, new byte[1])));

        assertThat(blocks.chainTo(second.id())).extracting(held -> held.block).containsExactly(first, second);
        blocks.onApplied(64);
        assertThat(blocks.cost()).isZero();
    }

    @Test
    void theLeadersParentDecidesWhateverConsensusFavoursMeanwhile() {
        accept("a0", "b0");
        BlockId votedFor = hold(4, GENESIS, "a0").id();
        BlockId ready = hold(3, GENESIS, "b0").id();
        core.onFavoured(5, ready);
        BlockSource.Feed feed = lead(5, votedFor);
        core.onFavoured(5, votedFor);
        core.onFavoured(5, ready);

        assertThat(take(feed)).containsExactly("b0");
    }

    @Test
    void aSuccessorOfWhatTheEarlyParentHoldsWaitsUntilThatParentIsConfirmed() {
        accept("a0", "a1");
        BlockSource.Feed feed =
                core.blockSource().open(5, hold(4, GENESIS, "a0").id());
        assertThat(take(feed)).isEmpty();
        assertThat(feed.waitingBytes()).isZero();

        feed.confirmParent();
        assertThat(take(feed)).containsExactly("a1");
    }

    @Test
    void whatAnAncestorHoldsBeforeItsTurnIsTakenAgain() {
        accept("a0", "a1", "a2");

        assertThat(take(lead(5, hold(4, GENESIS, "a1", "a0").id()))).containsExactly("a1", "a2");
    }

    @Test
    void aFailureBeforeItsTurnIsNoEndEvenIfExecutionIsAheadOfTheMempool() {
        accept("a0", "a1", "a2");
        Block first = hold(1, GENESIS, "a0");
        Block second = hold(2, first.id(), "a2", "a1");
        List.of(state.execute(first), state.execute(second)).forEach(applied -> core.onApplied(applied, now));

        assertThat(core.statuses().pending()).isEqualTo(1);
        assertThat(take(lead(5, second.id()))).containsExactly("a2");
    }

    @Test
    void aTransactionThatIsExecutedWhileItIsAdmittedIsNotRepeated() {
        Block parent = hold(4, GENESIS, "a0");
        BlockSource.Feed feed = lead(5, parent.id());
        run();
        state.beforeTurn = () -> state.execute(parent);

        core.onForwarded(0, Frames.of(List.of(bytes("a0"))), now);

        assertThat(state.appliedSlot()).isEqualTo(4);
        assertThat(take(feed)).isEmpty();
    }

    @Test
    void theNextRunLeadsTheSameWindowAfreshHoweverFarTheLastOneHadGot() {
        accept("a0", "a1");
        assertThat(take(lead(5, GENESIS))).containsExactly("a0", "a1");
        core.onReached(13);
        BlockId last = hold(4, GENESIS, "a0").id();

        core.onEntered(Audience.ofRun(PARAMETERS, 0, link -> link), last);

        assertThat(take(lead(5, last))).containsExactly("a1");
    }

    @Test
    void whatWaitsGoesToEachNewRunsLeadersAndUpstreamOnceTheNodeOnlyFollows() {
        accept("a0");
        run();
        forwarded.clear();
        core.onEntered(Audience.ofRun(PARAMETERS, Membership.NONE, validator -> validator + 4), GENESIS);
        run();
        assertThat(forwarded).containsExactly(bytes("a0"));

        List<byte[]> upstream = new ArrayList<>();
        core.forwardThrough(frame -> upstream.addAll(Frames.transactions(frame)));
        run();
        assertThat(upstream).containsExactly(bytes("a0"));
        assertThat(forwarded).hasSize(1);
    }

    @Test
    void peersTogetherStayWithinTheirBudgetAndEachKeepsItsShare() {
        PeerBudget budget = new PeerBudget(10, 400, 1000);
        int[] taken = new int[10];
        for (int peer = 0; peer < taken.length; peer++) {
            for (; budget.hasRoom(peer, 1); taken[peer]++) {
                budget.charge(peer, 1);
            }
        }

        assertThat(IntStream.of(taken).sum()).isLessThanOrEqualTo(1000);
        assertThat(taken).startsWith(400).endsWith(50);
    }

    private void accept(String... transactions) {
        for (String transaction : transactions) {
            assertThat(core.submit(bytes(transaction), now)).isInstanceOf(Admission.Accepted.class);
        }
    }

    private Block hold(long slot, BlockId parent, String... transactions) {
        Block block = new Block(
                slot,
                parent,
                Stream.of(transactions).map(MempoolCoreTest::bytes).toList());
        core.onHeld(block);
        return block;
    }

    private BlockSource.Feed lead(long slot, BlockId parent) {
        BlockSource.Feed feed = core.blockSource().open(slot, parent);
        feed.confirmParent();
        return feed;
    }

    private List<String> take(BlockSource.Feed feed) {
        run();
        return feed.take(ROOM).stream()
                .map(bytes -> new String(bytes, StandardCharsets.US_ASCII))
                .toList();
    }

    private void run() {
        now += PARAMETERS.slotNanos();
        boolean busy = true;
        while (busy) {
            busy = core.step(now);
        }
    }

    private static Block full(long slot, BlockId parent) {
        return new Block(slot, parent, Collections.nCopies(4 * 7, new byte[ROOM / 7 - BlockSource.OVERHEAD_BYTES]));
    }

    private static byte[] bytes(String transaction) {
        return transaction.getBytes(StandardCharsets.US_ASCII);
    }

    private static final class Letters implements ExecutedState {
        private final Map<String, Long> next = new HashMap<>();
        private final Map<Hash, Receipt> receipts = new HashMap<>();
        private long appliedSlot;
        int checks;
        Runnable beforeTurn = () -> {};

        AppliedBlock execute(Block block) {
            List<AppliedBlock.Outcome> outcomes = new ArrayList<>();
            for (byte[] transaction : block.transactions()) {
                Verdict verdict = admit(Block.idOf(transaction), transaction);
                Origin origin = verdict.origin();
                boolean inTurn = origin.sequence() == next.getOrDefault(origin.sender(), 0L);
                next.merge(origin.sender(), inTurn ? 1L : 0L, Long::sum);
                Receipt receipt = new Receipt(block.slot(), outcomes.size(), inTurn, inTurn ? "" : "wrong number");
                receipts.put(verdict.id(), receipt);
                outcomes.add(new AppliedBlock.Outcome(verdict.id(), receipt, false));
            }
            appliedSlot = block.slot();
            return new AppliedBlock(block, Hash.ZERO, outcomes);
        }

        @Override
        public long appliedSlot() {
            return appliedSlot;
        }

        @Override
        public Verdict admit(Hash id, byte[] transaction) {
            return new Verdict(id, new Origin(Character.toString(transaction[0]), transaction[1] & 15), null);
        }

        @Override
        public Verdict check(Block block, int index) {
            checks++;
            return admit(block.transactionId(index), block.transactions().get(index));
        }

        @Override
        public Turn turnOf(String sender) {
            beforeTurn.run();
            return new Turn(OptionalLong.of(next.getOrDefault(sender, 0L)), appliedSlot);
        }

        @Override
        public @Nullable Receipt receipt(Hash id) {
            return receipts.get(id);
        }
    }
}
