package dev.afterglow.ledger.internal.app;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static dev.afterglow.ledger.internal.store.Stores.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockExecutorTest {
    @TempDir
    Path folder;

    private TestNode node(String name, Application application) {
        return new TestNode(folder.resolve(name), application, Map.of());
    }

    private static Hash id(String transaction) {
        return Block.idOf(transaction.getBytes(UTF_8));
    }

    @Test
    void aSuccessIsFinalButAFailureIsNot() {
        try (TestNode node = node("a", new Scripted())) {
            assertThat(node.run("need x", "one", "one"))
                    .containsExactly("no x", "", "replayed: this transaction already succeeded in slot 2");
            assertThat(node.executor.receipt(id("need x"))).isEqualTo(new Receipt(2, 0, false, "no x"));
            node.run("one", "need x", "set x 1", "need x", "delete x", "need x");
        }
        try (TestNode node = node("a", new Scripted())) {
            assertThat(node.executor.applyNext()).isNull();
            assertThat(node.executor.receipt(id("one"))).isEqualTo(new Receipt(2, 1, true, ""));
            assertThat(node.executor.receipt(id("need x"))).isEqualTo(new Receipt(4, 3, true, ""));
            assertThat(node.executor.receipt(id("never sent"))).isNull();
            assertThat(node.executor.admit("one".getBytes(UTF_8)).refusal()).startsWith("replayed");
            assertThat(List.of(node.query("count"), node.query("blocks"), node.query("x"), node.query("slot")))
                    .containsExactly("4", "2", "null", "4");
        }
    }

    @Test
    void aThrowingApplicationFailsTheTransactionAlikeEverywhere() {
        List<Hash> hashes = new ArrayList<>();
        for (String name : List.of("a", "b")) {
            try (TestNode node = node(name, new Scripted())) {
                assertThat(node.run("unreadable", "throw", "overflow", "fine"))
                        .containsExactly(
                                "the application threw java.lang.NumberFormatException",
                                "the application threw java.lang.IllegalStateException",
                                "the application threw java.lang.StackOverflowError",
                                "");
                assertThat(node.query("count")).isEqualTo("1");
                assertThat(node.executor.stateHash(1)).isNull();
                hashes.add(node.executor.stateHash(2));
            }
        }
        assertThat(hashes).doesNotContainNull().containsOnly(hashes.get(0));
    }

    @Test
    void deepRecursionSucceedsOnAnyThreadAndOnlyRunawayRecursionFails() throws InterruptedException {
        Application recursive = new Scripted() {
            @Override
            public Origin check(byte[] transaction, byte[] network) {
                descend(30_000);
                return Origin.NONE;
            }

            @Override
            public void execute(byte[] transaction, Origin origin, State state) {
                descend(Long.parseLong(new String(transaction, UTF_8)));
            }

            private long descend(long depth) {
                return depth == 0 ? 0 : 1 + descend(depth - 1);
            }
        };
        List<String> reasons = new ArrayList<>();
        try (TestNode node = node("a", recursive)) {
            Thread shallow = new Thread(null, () -> reasons.addAll(node.run("30000", "-1")), "shallow", 256 << 10);
            shallow.start();
            shallow.join();
        }
        assertThat(reasons).containsExactly("", "the application threw java.lang.StackOverflowError");
    }

    @Test
    void aReplayThatGivesAnotherHistoryStopsUntilThatIsAccepted() throws IOException {
        Application swapped = new Scripted() {
            @Override
            public void finishBlock(State state) {
                if (state.slot() < 4) {
                    super.finishBlock(state);
                }
            }
        };
        try (TestNode node = node("a", new Scripted())) {
            node.run("one");
            node.run("two");
        }
        Files.move(folder.resolve("a/state"), folder.resolve("first"));
        try (TestNode node = node("a", swapped)) {
            assertThat(node.executor.applyNext()).isNotNull();
            assertThatThrownBy(node.executor::applyNext)
                    .isInstanceOf(ApplicationException.class)
                    .hasMessageContaining("another history: after slot 4");
            assertThat(node.executor.appliedSlot()).isEqualTo(2);
            node.chain.executed().forgetStateHashes();
            assertThat(node.executor.applyNext().block().slot()).isEqualTo(4);
        }
    }

    @Test
    void aCallThatDoesNotReturnIsNamed() {
        CompletableFuture<Void> entered = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        Application stuck = new Scripted() {
            @Override
            public void execute(byte[] transaction, Origin origin, State state) {
                entered.complete(null);
                release.join();
            }
        };
        try (TestNode node = node("a", stuck)) {
            CompletableFuture<List<String>> run = CompletableFuture.supplyAsync(() -> node.run("spin"));
            entered.join();
            assertThat(node.executor.overdueCall(Duration.ofHours(1))).isEmpty();
            assertThat(node.executor.overdueCall(Duration.ZERO).orElseThrow())
                    .contains("transaction " + id("spin") + " of slot 2");
            release.complete(null);
            assertThat(run.join()).containsExactly("");
            assertThat(node.executor.overdueCall(Duration.ZERO)).isEmpty();
        }
    }

    @Test
    void aDifferenceInStateShowsInEveryLaterHash() {
        Application deviant = new Scripted() {
            @Override
            public void finishBlock(State state) {
                super.finishBlock(state);
                if (state.slot() == 4) {
                    state.put("x", "2");
                }
            }
        };
        try (TestNode a = node("a", new Scripted());
                TestNode b = node("b", deviant)) {
            for (TestNode node : List.of(a, b)) {
                node.run("one");
                node.run("set x 1");
                node.run("two");
            }
            assertThat(a.executor.stateHash(2)).isEqualTo(b.executor.stateHash(2));
            assertThat(a.executor.stateHash(4)).isNotEqualTo(b.executor.stateHash(4));
            assertThat(a.executor.stateHash(6)).isNotEqualTo(b.executor.stateHash(6));
        }
    }

    @Test
    void aFaultOfThisNodeAloneStoresNothing() {
        try (TestNode node = node("a", new Scripted())) {
            assertThatThrownBy(() -> node.run("fine", "exhaust")).isInstanceOf(OutOfMemoryError.class);
            assertThat(node.executor.appliedSlot()).isZero();
            assertThat(node.executor.receipt(id("fine"))).isNull();
            assertThat(node.query("count")).isEqualTo("null");
        }
    }

    @Test
    void aFailedReadCountsEvenIfTheApplicationSwallowsIt() {
        Tables tables = StateStore.openTables(folder, ChainSpec.standIn(Hash.ZERO), new Scripted(), new Batch());
        Overlay state = new Overlay(Rows.of(tables));
        tables.close();
        assertFails(StoreException.Kind.CLOSED, () -> state.get(new byte[] {'s'}));
        assertFails(StoreException.Kind.CLOSED, state::changes);
    }

    @Test
    void aBlockThatCannotBeFinishedStopsTheNode() {
        Application broken = new Scripted() {
            @Override
            public void finishBlock(State state) {
                throw new IllegalStateException("oops");
            }
        };
        try (TestNode node = node("a", broken)) {
            assertThatThrownBy(() -> node.run("fine"))
                    .isInstanceOf(ApplicationException.class)
                    .hasMessageContainingAll("scripted", "slot 2", "oops");
            assertThat(node.executor.appliedSlot()).isZero();
        }
    }

    @Test
    void aNodeChecksEachTransactionOnceAndSharesNothing() {
        List<byte[]> transactions =
                IntStream.range(0, 500).mapToObj(i -> ("t" + i).getBytes(UTF_8)).toList();
        try (TestNode a = node("a", new Scripted());
                TestNode b = node("b", new Scripted())) {
            var mempool = CompletableFuture.runAsync(() -> transactions.forEach(a.executor::admit));
            var ahead = CompletableFuture.runAsync(
                    () -> transactions.forEach(bytes -> verdict(a.executor.checker(), bytes)));
            a.run(transactions);
            CompletableFuture.allOf(mempool, ahead).join();
            b.run(transactions);
            assertThat(a.executor.checker().checksRun()).isEqualTo(500);
            assertThat(b.executor.checker().checksRun()).isEqualTo(500);
        }
    }

    @Test
    void theCheckerForgetsItsOldestVerdictsAndRefusesImpossibleSizes() {
        TransactionChecker checker = new TransactionChecker(new Scripted(), NETWORK, new ApplicationCalls(), 2);
        for (byte transaction : new byte[] {1, 2, 3, 2, 3, 1}) {
            assertThat(verdict(checker, new byte[] {transaction}).passed()).isTrue();
        }
        assertThat(checker.checksRun()).isEqualTo(4);
        assertThat(verdict(checker, new byte[0]).refusal()).contains("not 0");
        assertThat(verdict(checker, new byte[16385]).refusal()).contains("not 16385");
    }

    @Test
    void anApplicationCannotSpoilTheBlockOrUseAStaleView() {
        List<StateView> leaked = new ArrayList<>();
        Application careless = new Scripted() {
            @Override
            public void execute(byte[] transaction, Origin origin, State state) {
                state.put(transaction, transaction);
                transaction[0] = 'z';
            }

            @Override
            public byte[] query(byte[] request, StateView state) {
                leaked.add(state);
                return super.query(request, state);
            }
        };
        try (TestNode node = node("a", careless)) {
            node.commit(List.of(new byte[] {'k'}));
            assertThat(node.executor.applyNext().block().transactions().get(0)).containsExactly('k');
            assertThat(node.query("k")).isEqualTo("k");
        }
        assertThatIllegalStateException().isThrownBy(() -> leaked.get(0).get("k"));
    }

    @Test
    void theStateBelongsToOneApplicationAndOneChain() {
        try (TestNode a = node("a", new Scripted());
                TestNode b = node("b", new Scripted())) {
            a.run("one");
            b.run("other");
            b.run("next");
        }
        Path stateOfA = folder.resolve("a/state");
        try (ChainStore chainOfB = ChainStore.open(folder.resolve("b"), NETWORK)) {
            assertFails(
                    StoreException.Kind.WRONG_OWNER,
                    () -> BlockExecutor.open(
                            stateOfA, chainOfB, new Accounts(), Map.of(), ChainSpec.standIn(chainOfB.network())));
            try (BlockExecutor mixed = BlockExecutor.open(
                    stateOfA, chainOfB, new Scripted(), Map.of(), ChainSpec.standIn(chainOfB.network()))) {
                assertFails(StoreException.Kind.DAMAGED, mixed::applyNext);
            }
        }
    }

    private static Verdict verdict(TransactionChecker checker, byte[] transaction) {
        return checker.check(Block.idOf(transaction), transaction);
    }
}
