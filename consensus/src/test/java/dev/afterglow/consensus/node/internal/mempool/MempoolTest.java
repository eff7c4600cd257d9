package dev.afterglow.consensus.node.internal.mempool;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.consensus.node.internal.execution.ApplicationCode;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.metrics.NodeMetrics;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One node's mempool on real stores and signatures, with the test in the place of consensus and peers. */
@Timeout(120)
class MempoolTest {
    private static final Hash NETWORK = Hash.of(new byte[] {1});
    private static final BlockId GENESIS = Block.genesis(NETWORK).id();
    private static final Parameters PARAMETERS = new Parameters(
            ValidatorSet.equal(4),
            GENESIS,
            1,
            Parameters.DEFAULT_SLOT,
            Parameters.DEFAULT_DELTA,
            256,
            2,
            Parameters.Approvals.BY_REFERENCE);

    /** The node leads this window, but not the first. */
    private static final long OWN = LongStream.iterate(5, slot -> slot + Window.SLOTS)
            .filter(slot -> leader(slot) != leader(1))
            .findFirst()
            .orElseThrow();

    private record Sent(int peer, List<byte[]> transactions) {}

    private final BlockingQueue<Sent> forwarded = new LinkedBlockingQueue<>();
    private final List<Throwable> failures = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    private ChainStore chain;
    private BlockExecutor executor;
    private MempoolService mempool;
    private Execution execution;
    private BlockSource.Feed feed = BlockSource.Feed.EMPTY;

    @AfterEach
    void stop() {
        mempool.close();
        execution.close();
        executor.close();
        chain.close();
        assertThat(failures).isEmpty();
    }

    @Test
    void aLeaderPutsASendersTransfersInOrderAndStopsAtAGap() throws Exception {
        start(MempoolLimits.DEFAULT);
        byte[][] transfers = {transfer(0, 0), transfer(0, 1), transfer(0, 2), transfer(0, 3), transfer(0, 4)};
        accept(transfers[2]);
        accept(transfers[4]);
        accept(transfers[0]);
        lead(GENESIS);
        assertThat(take(1)).containsExactly(transfers[0]);
        mempool.onForwarded(leader(1), Frames.of(List.of(transfers[1])));
        assertThat(take(2)).containsExactly(transfers[1], transfers[2]);
    }

    @Test
    void aLeaderLeavesOutWhatAnAncestorHoldsButNotWhatAnotherBranchHolds() throws Exception {
        start(MempoolLimits.DEFAULT);
        byte[][] transfers = {transfer(0, 0), transfer(0, 1), transfer(1, 0)};
        for (byte[] transfer : transfers) {
            accept(transfer);
        }
        Block grandparent = hold(1, GENESIS, transfers[0]);
        hold(2, GENESIS, transfers[2]);
        lead(hold(3, grandparent.id()).id());
        assertThat(take(2)).containsExactly(transfers[1], transfers[2]);
    }

    @Test
    void whatALeaderStreamsBeforeItsParentIsSwitchedStaysInOrder() throws Exception {
        start(MempoolLimits.DEFAULT);
        byte[] first = transfer(0, 0);
        byte[] second = transfer(0, 1);
        byte[] other = transfer(1, 0);
        accept(first);
        accept(other);
        feed = mempool.blockSource().open(OWN, hold(1, GENESIS, first).id());
        assertThat(take(1)).containsExactly(other);

        accept(second);
        assertThat(feed.take(Slice.MAX_CONTENT_BYTES)).isEmpty();

        feed = mempool.blockSource().open(OWN + 1, hold(OWN, GENESIS, other).id());
        feed.confirmParent();
        assertThat(take(2)).containsExactly(first, second);
    }

    @Test
    void aLeaderPausesWhileTooMuchWaitsToBeExecuted() throws Exception {
        start(MempoolLimits.DEFAULT);
        byte[] transfer = transfer(0, 0);
        accept(transfer);
        Block large = hold(1, GENESIS, new byte[8][Block.MAX_TRANSACTION_BYTES]);
        lead(large.id());
        // Blocks go before submissions, so this answer shows that the plan is made.
        accept(transfer);
        assertThat(feed.take(Slice.MAX_CONTENT_BYTES)).isEmpty();
        commit(large);
        assertThat(take(1)).containsExactly(transfer);
    }

    @Test
    void whatASkippedBlockHeldGoesToTheLeaderAgain() throws Exception {
        start(MempoolLimits.DEFAULT);
        byte[] transfer = transfer(0, 0);
        Admission.Accepted accepted = accept(transfer);
        assertThat(forwarded.take().peer()).isEqualTo(leader(1));
        mempool.port().onFavoured(2, hold(1, GENESIS, transfer).id());
        // Blocks go before submissions, so this answer shows that the block has been looked at.
        accept(transfer);
        Block empty = commit(hold(2, GENESIS));
        assertThat(forwarded.take().transactions()).containsExactly(transfer);
        assertThat(mempool.statusOf(accepted.id()).stage()).isEqualTo(KnownTransaction.Stage.PENDING);
        commit(hold(3, empty.id(), transfer));
        assertThat(accepted.outcome().get().stage()).isEqualTo(KnownTransaction.Stage.FINALIZED);
    }

    @Test
    void aTransferThatALeaderPutBeforeItsTurnIsKept() throws Exception {
        start(MempoolLimits.DEFAULT);
        byte[] second = transfer(0, 1);
        Admission.Accepted accepted = accept(second);
        Block early = commit(hold(1, GENESIS, second, transfer(0, 0)));
        commit(hold(2, early.id(), second));
        assertThat(accepted.outcome().get().receipt())
                .extracting(Receipt::slot, Receipt::index, Receipt::succeeded)
                .containsExactly(2L, 0, true);
    }

    @Test
    void aFullMempoolRefusesBeforeAnySignatureWorkUntilABlockMakesRoom() throws Exception {
        start(MempoolLimits.DEFAULT.withWaiting(2));
        byte[] first = transfer(0, 0);
        Admission.Accepted accepted = accept(first);
        accept(transfer(0, 1));
        byte[] third = transfer(0, 2);
        assertThat(mempool.submit(third).get()).isInstanceOf(Admission.Full.class);
        assertThat(executor.checker().checksRun()).isEqualTo(2);
        commit(hold(1, GENESIS, first));
        accepted.outcome().get();
        await(() -> mempool.submit(third).join() instanceof Admission.Accepted);
    }

    @Test
    void transfersBehindAGapCannotFillTheMempool() throws Exception {
        start(MempoolLimits.DEFAULT.withWaiting(4));
        accept(transfer(0, 1));
        accept(transfer(0, 2));
        assertThat(mempool.submit(transfer(0, 3)).get())
                .isInstanceOf(Admission.Full.class)
                .asString()
                .contains("number 0 first");
        accept(transfer(1, 0));
    }

    @Test
    void whatIsGivenUpSaysWhy() throws Exception {
        start(new MempoolLimits(100, 1 << 20, Duration.ZERO));
        Admission.Accepted stranded = accept(transfer(0, 7));
        Admission.Accepted replaced = accept(transfer(1, 0));
        byte[] rival = transfer(1, 0);
        assertThat(mempool.submit(rival).get())
                .isInstanceOf(Admission.Refused.class)
                .asString()
                .contains("conflict");
        commit(hold(1, GENESIS, rival));
        assertThat(replaced.outcome().get().error()).startsWith("replaced");
        assertThat(stranded.outcome().get().error()).contains("number 0 did not come");
        assertThat(mempool.statusOf(stranded.id())).isEqualTo(stranded.outcome().get());
        assertThat(mempool.pending()).isZero();

        Admission.Accepted last = accept(transfer(1, 1));
        mempool.close();
        assertThat(last.outcome().get().error()).contains("stopping");
    }

    @Test
    void aPeersJunkAndFloodLeaveRoomForAnotherPeer() throws Exception {
        start(MempoolLimits.DEFAULT);
        mempool.onForwarded(leader(1), new byte[] {Frames.TRANSACTIONS, 9});

        mempool.onForwarded(leader(1), Frames.of(List.of(new byte[0], new byte[] {1})));
        byte[] transfer = transfer(0, 0);
        mempool.onForwarded(leader(1), Frames.of(List.of(transfer)));
        lead(GENESIS);
        assertThat(take(1)).containsExactly(transfer);

        PeerInbox inbox = new PeerInbox(4);
        byte[] megabyte = new byte[1 << 20];
        assertThat(IntStream.range(0, 100).filter(i -> inbox.offer(1, megabyte)).count())
                .isEqualTo(3);
        assertThat(inbox.offer(2, megabyte)).isTrue();
        assertThat(List.of(inbox.poll().peer(), inbox.poll().peer())).containsExactly(1, 2);
    }

    private void start(MempoolLimits limits) {
        Map<String, String> settings = DevelopmentAccounts.settings(2, false);
        chain = ChainStore.open(folder.resolve("chain"), NETWORK);
        executor = BlockExecutor.open(
                folder.resolve("state"), chain, new Accounts(), settings, ChainSpec.standIn(chain.network()));
        PeerFrames peers = (peer, frame) ->
                frame[0] != Frames.TRANSACTIONS || forwarded.add(new Sent(peer, Frames.transactions(frame)));
        mempool = new MempoolService(new MempoolSetup(
                PARAMETERS,
                leader(OWN),
                NETWORK,
                settings,
                executor,
                peers,
                limits,
                new NodeMetrics(0),
                failures::add));
        execution = new Execution(
                PARAMETERS,
                leader(OWN),
                executor,
                new ApplicationCode(null, chain, peers),
                peers,
                mempool::onApplied,
                failures::add);
        execution.start();
    }

    private Admission.Accepted accept(byte[] transaction) throws Exception {
        return (Admission.Accepted) mempool.submit(transaction).get();
    }

    private Block hold(long slot, BlockId parent, byte[]... transactions) {
        Block block = new Block(slot, parent, List.of(transactions));
        chain.put(block);
        mempool.port().onHeld(block);
        return block;
    }

    private Block commit(Block block) {
        chain.commit(block.id());
        execution.onCommitted();
        return block;
    }

    private void lead(BlockId parent) {
        mempool.port().onFavoured(OWN, parent);
        feed = mempool.blockSource().open(OWN, parent);
        feed.confirmParent();
    }

    /** Polls as a leader does until it has so many, and returns all that it got. */
    private List<byte[]> take(int least) throws InterruptedException {
        List<byte[]> taken = new ArrayList<>();
        await(() -> taken.addAll(feed.take(Slice.MAX_CONTENT_BYTES)) && taken.size() >= least);
        return taken;
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) {
            Thread.sleep(5);
        }
    }

    private static byte[] transfer(int sender, long nonce) {
        return DevelopmentAccounts.key(sender)
                .sign(NETWORK.toBytes(), new Transfer(DevelopmentAccounts.key(2).address(), 1, nonce));
    }

    private static int leader(long slot) {
        return PARAMETERS.schedule().leader(slot);
    }
}
