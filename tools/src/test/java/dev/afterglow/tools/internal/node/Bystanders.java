package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.chain.Hash;
import java.io.IOException;
import java.time.Duration;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The ordinary users of one node: a monitor and a wallet. A step of theirs fails if the node lets them down. */
final class Bystanders {
    /** How long Prometheus waits by default. */
    private static final Duration LONGEST_ANSWER = Duration.ofSeconds(10);

    /** Enough for two skipped windows in a row, twice. */
    private static final Duration LONGEST_TRANSFER = Duration.ofSeconds(15);

    final LongSummaryStatistics healthMillis = new LongSummaryStatistics();
    final LongSummaryStatistics transferMillis = new LongSummaryStatistics();

    /** The slots for which the node was seen to hold a block long before their time. */
    final Set<Long> earlyBlocks = new TreeSet<>();

    private final PlainNode node;
    private final WalletKey wallet;
    private final Hash network;
    private long nonce;

    Bystanders(PlainNode node, WalletKey wallet, Hash network) {
        this.node = node;
        this.wallet = wallet;
        this.network = network;
    }

    void begin(Routines routines) {
        routines.repeat(Duration.ZERO, Duration.ofMillis(250), this::probe);
        routines.repeat(Duration.ZERO, Duration.ofMillis(250), this::transfer);
        routines.repeat(Duration.ZERO, Duration.ofSeconds(2), this::lookAhead);
    }

    private void probe() throws IOException {
        long began = System.nanoTime();
        assertThat(node.get("/health")).endsWith("ok\n");
        node.slot();
        record(began, healthMillis, LONGEST_ANSWER, "/health and getSlot");
    }

    private void transfer() throws IOException {
        byte[] signed = wallet.sign(network.toBytes(), new Transfer(DevelopmentAccounts.faucetAddress(), 1, nonce));
        long began = System.nanoTime();
        JsonNode status = node.rpc().call("sendTransaction", signed, Map.of("wait", true));
        assertThat(status.path("status").asText()).as("%s", status).isEqualTo("finalized");
        nonce++;
        record(began, transferMillis, LONGEST_TRANSFER, "a transfer");
    }

    private void lookAhead() throws IOException {
        JsonNode slots = node.rpc().call("getRecentSlots");
        long tip = node.slot();
        for (JsonNode slot : slots) {
            long number = slot.path("slot").asLong();
            if (number >= tip + 2 * EarlyLeader.LEAST_AHEAD
                    && slot.path("transactions").asInt() > 0) earlyBlocks.add(number);
        }
    }

    private static void record(long began, LongSummaryStatistics millis, Duration limit, String what) {
        Duration took = Duration.ofNanos(System.nanoTime() - began);
        millis.accept(took.toMillis());
        assertThat(took).as(what).isLessThan(limit);
    }
}
