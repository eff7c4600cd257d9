package dev.afterglow.consensus.client;

import static dev.afterglow.ledger.accounts.DevelopmentAccounts.BALANCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Each test has accounts of its own on one network, whose fee is 1. */
@Timeout(300)
class ClientTest {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final int RESTARTED = 3;

    @TempDir
    static Path folder;

    private static ServedNetwork network;

    @BeforeAll
    static void start() throws IOException {
        network = new ServedNetwork(folder, 4, 50, 1, 4096).startAll();
    }

    @AfterAll
    static void stop() {
        network.close();
    }

    @Test
    void typedCallsShowATransferAndPageThroughItsHistory() throws Exception {
        Client node = client(0);
        Address payee = Address.keyless("typed");
        Wallet wallet = wallet(0, 0);
        TransactionStatus paid = wallet.transfer(payee, 25, "lunch");
        long slot = paid.slot().orElseThrow();

        assertThat(paid.events()).map(Event::type).containsExactly("fee", "transfer");
        assertThat(node.transaction(paid.id()).orElseThrow().succeeded()).isTrue();
        assertThat(node.block(slot).orElseThrow().transactions()).contains(paid.id());
        assertThat(node.block(slot + 1_000_000)).isEmpty();
        assertThat(List.of(node.balance(wallet.address()), node.nonce(wallet.address()), node.fee()))
                .containsExactly(BALANCE - 26, 1L, 1L);
        Answer answer = node.queryWithSlot(("balance " + payee).getBytes(UTF_8));
        assertThat(answer.text()).isEqualTo("25");
        assertThat(answer.slot()).isGreaterThanOrEqualTo(slot);
        assertThat(node.epoch().validators())
                .isEqualTo(network.nodes().genesis().roster().members());
        assertThatThrownBy(() -> node.query(new byte[1]))
                .isInstanceOfSatisfying(
                        RpcException.class, e -> assertThat(e.code()).isEqualTo(RpcException.REFUSED));

        EventFilter history = EventFilter.historyOf(wallet.address());
        EventPage newest = node.latestEvents(history, 1);
        EventPage older = node.latestEvents(history.after(newest.next().orElseThrow()), 10);
        assertThat(newest.events())
                .map(FinalEvent::event)
                .containsExactly(paid.events().get(1));
        assertThat(older.events())
                .map(FinalEvent::event)
                .containsExactly(paid.events().get(0));
        assertThat(older.next()).isEmpty();
    }

    @Test
    void equalTransfersFromOneAccountThroughSeveralNodesEachPayOnce() throws Exception {
        Address payee = Address.keyless("parallel");
        List<Callable<TransactionStatus>> payments = IntStream.range(0, 6)
                .<Callable<TransactionStatus>>mapToObj(
                        i -> () -> wallet(i % 2, 1).transfer(payee, 1))
                .toList();
        ExecutorService threads = Executors.newFixedThreadPool(payments.size());
        try {
            for (Future<TransactionStatus> payment : threads.invokeAll(payments)) {
                assertThat(payment.get().error()).isEmpty();
                network.awaitApplied(0, payment.get().slot().orElseThrow());
            }
        } finally {
            threads.shutdownNow();
        }

        assertThat(client(0).balance(payee)).isEqualTo(payments.size());
    }

    @Test
    void failuresThatPaidTheirFeeAreNotSignedAgain() throws Exception {
        Client node = client(0);
        // All three are admitted before any can run, since they wait for the first.
        List<byte[]> transfers = IntStream.range(0, 3)
                .mapToObj(nonce -> network.transfer(2, ServedNetwork.ACCOUNTS, BALANCE - 10, nonce, ""))
                .toList();
        List<String> ids = List.of(node.submit(transfers.get(2)), node.submit(transfers.get(1)));
        assertThat(node.send(transfers.get(0), PATIENCE).succeeded()).isTrue();

        for (String id : ids) {
            while (node.transaction(id).orElseThrow().stage() == TransactionStatus.Stage.PENDING) Thread.sleep(10);
            assertThat(node.transaction(id).orElseThrow().error()).startsWith("overdrawn");
        }
        assertThat(node.balance(DevelopmentAccounts.address(2))).isEqualTo(7);

        Wallet early = wallet(0, 2).withNonce(9).withTimeout(Duration.ZERO);
        UnsettledException unsettled =
                catchThrowableOfType(UnsettledException.class, () -> early.transfer(early.address(), 1));
        assertThat(unsettled.nonce()).isEqualTo(9);
        assertThat(node.transaction(unsettled.id()).orElseThrow().stage()).isEqualTo(TransactionStatus.Stage.PENDING);
    }

    @Test
    void aSubscriptionOutlivesItsNodesRestartWithoutAGapOrARepeat() throws Exception {
        Address payee = Address.keyless("subscribed");
        Wallet wallet = wallet(0, 3);
        Client node = client(RESTARTED);
        InetSocketAddress port = network.address(RESTARTED);
        List<String> amounts = new ArrayList<>();
        try (Subscription<FinalEvent> events =
                        node.subscribe(EventFilter.ALL.type("transfer").attribute("to", payee.toString()));
                Subscription<Long> slots = node.subscribeToSlots(node.status().appliedSlot() + 1)) {
            wallet.transfer(payee, 1);
            amounts.add(amountOf(events));
            long seen = slots.next(PATIENCE).orElseThrow();

            network.nodes().stop(RESTARTED);
            long missed = wallet.transfer(payee, 2).slot().orElseThrow();
            assertThat(events.next(Duration.ofMillis(50))).isEmpty();
            network.start(RESTARTED, HttpSettings.at(port), NodeSeam.NONE);
            amounts.add(amountOf(events));
            wallet.transfer(payee, 3);
            amounts.add(amountOf(events));

            while (seen < missed) {
                long next = slots.next(PATIENCE).orElseThrow();
                assertThat(node.block(next).orElseThrow().parentSlot()).isEqualTo(seen);
                seen = next;
            }
        }
        assertThat(amounts).containsExactly("1", "2", "3");
    }

    @Test
    void aRefusedSubscriptionSaysWhy() throws IOException {
        try (Subscription<FinalEvent> events = client(0).subscribe(EventFilter.ALL.after("nowhere"))) {
            assertThatThrownBy(() -> events.next(PATIENCE))
                    .isInstanceOf(RpcException.class)
                    .hasMessageContaining("after");
        }
    }

    private static String amountOf(Subscription<FinalEvent> events) throws IOException, InterruptedException {
        return events.next(PATIENCE).orElseThrow().event().attributes().get("amount");
    }

    private static Client client(int node) {
        return Client.of(network.uri(node, "/"));
    }

    private static Wallet wallet(int node, int account) {
        return new Wallet(client(node), DevelopmentAccounts.key(account)).withTimeout(PATIENCE);
    }
}
