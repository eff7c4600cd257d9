package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(600)
class RecoverTest {
    @TempDir
    Path folder;

    /** Finalizes alone. */
    private Home large;

    private Home small;

    @BeforeEach
    void init() throws IOException {
        List<Home> homes = Networks.init(folder, List.of(95, 5), 10, 50);
        large = homes.get(0);
        small = homes.get(1);
    }

    @Test
    void aRefusedValidatorGivesUpItsKeysAndVotesAgain() throws Exception {
        try (Node peer = Networks.start(large)) {
            long used = Collections.max(slotsSignedUntilAVoteAbove(8));
            Folders.delete(journalOf(small));
            Node.createJournal(small.folder(), small.genesis(), 1);
            Execution refused = Execution.of("node", "--home", small.folder());
            assertThat(refused.err()).contains("refusing to sign", "rolled back");
            assertThat(refused.status()).isEqualTo(1);

            Execution recover = recover(small, Networks.url(large), 200);

            assertThat(recover.status()).as(recover.err()).isZero();
            long floor = floorOf(small);
            assertThat(recover.out()).contains("below slot " + floor, "journal.retired-1");
            assertThat(small.folder().resolve("journal.retired-1/SYNCED")).exists();
            assertThat(floor).isGreaterThan(used + Parameters.LOOK_AHEAD + 2 * Window.SLOTS);
            assertThat(slotsSignedUntilAVoteAbove(floor)).allMatch(slot -> slot >= floor);
            assertThat(peer.chain().evidence().list(1)).isEmpty();
        }
    }

    @Test
    void aLostLedgerNeedsNoRecoveryAndALostHomeOnlyItsKey() throws Exception {
        List<Home> homes = Networks.init(folder.resolve("epochs"), List.of(95, 5), 20, 50, "--epoch-slots", 48);
        large = homes.get(0);
        small = homes.get(1);
        try (Node peer = Networks.start(large)) {
            slotsSignedUntilAVoteAbove(8);
            Folders.delete(small.folder().resolve("ledger"));
            long used = Collections.max(slotsSignedUntilAVoteAbove(peer.horizon() + 8));

            Folders.delete(small.folder().resolve("ledger"));
            Folders.delete(journalOf(small));
            followWithoutAJournal(peer);
            long epoch = peer.chain().tipHeader().epoch();

            assertThat(recover(small, Networks.url(large), 200).status()).isZero();
            long floor = floorOf(small);
            assertThat(floor).isGreaterThan(used + Parameters.LOOK_AHEAD);
            try (SigningJournal journal = Networks.journalOf(small)) {
                assertThat(journal.floor().epoch()).isGreaterThanOrEqualTo(epoch);
            }
            // Two epochs or more end before it may sign.
            assertThat(slotsSignedUntilAVoteAbove(floor)).allMatch(slot -> slot >= floor);
        }
    }

    @Test
    void aNetworkThatNeedsTheValidatorCannotVouchForIt() throws Exception {
        try (Node peer = Networks.start(small)) {
            try (Node node = Networks.start(large)) {
                Networks.await("slot 4", () -> peer.chain().tip().slot() >= 4 && node.rootSlot() >= 4);
            }
            Networks.await("the link to go", () -> !peer.transport().counters().isConnected(0));
            Folders.delete(journalOf(large));

            Execution recover = recover(large, Networks.url(small), 1);

            assertThat(recover.err()).contains("has finalized nothing past slot", "needs this validator's stake");
            assertThat(recover.status()).isEqualTo(1);
            assertThat(journalOf(large)).doesNotExist();
        }
    }

    @Test
    void aSourceIsHeldToItsProofAndToTheValidatorsAbsence() throws Exception {
        try (Node peer = Networks.start(large)) {
            Networks.await("a block", () -> peer.chain().tip().slot() > 0);
            assertRefused(
                    "getFinalityProof",
                    proof -> ((ObjectNode) proof).put("hash", Hash.ZERO.toString()),
                    200,
                    "false proof");
            assertRefused("getFinalityProof", proof -> ((ObjectNode) proof).put("slot", 0), 200, "something else");
            assertRefused(
                    "getValidators", list -> ((ObjectNode) list.get(1)).put("connected", true), 1, "still linked");
            assertRefused(
                    "getValidators",
                    list -> ((ObjectNode) list.get(1)).put("lastVoteSlot", 1L << 40),
                    1,
                    "nothing past slot " + (1L << 40));
            assertRefused(
                    "getStatus",
                    status -> ((ObjectNode) status).put("network", "other"),
                    1,
                    "not a node of this home's network");
        }
    }

    @Test
    void aSourceThatIsFiveSecondsBehindAFastChainStillGivesASafeFloor() throws Exception {
        List<Home> homes = Networks.init(folder.resolve("fast"), List.of(95, 5), 1, 50);
        large = homes.get(0);
        small = homes.get(1);
        NavigableMap<Long, Long> tips = new ConcurrentSkipListMap<>();
        long lag = TimeUnit.SECONDS.toNanos(5);
        try (Node peer = Networks.start(large)) {
            peer.observe(new NodeObserver() {
                @Override
                public void onCommitted(BlockId tip) {
                    tips.put(System.nanoTime(), tip.slot());
                }
            });
            Networks.await("five seconds of history", () -> tips.floorKey(System.nanoTime() - lag) != null);
            // A validator that stops now may have signed this far ahead.
            long used = peer.horizon() + Parameters.LOOK_AHEAD;
            HttpServer proxy = proxy("getStatus", status -> {
                long old = tips.floorEntry(System.nanoTime() - lag).getValue();
                ((ObjectNode) status).put("slot", old).put("rootSlot", old).put("healthy", true);
            });
            try {
                Execution recover = Execution.of("recover", "--home", small.folder(), "--rpc", addressOf(proxy));
                assertThat(recover.status()).as(recover.err()).isZero();
                assertThat(floorOf(small)).isGreaterThan(used + 2 * Window.SLOTS);
            } finally {
                proxy.stop(0);
            }
        }
    }

    private static String addressOf(HttpServer proxy) {
        return "127.0.0.1:" + proxy.getAddress().getPort();
    }

    /** Starts a proxy of the large validator that changes the results of one method. */
    private HttpServer proxy(String method, Consumer<JsonNode> change) throws IOException {
        ObjectMapper json = new ObjectMapper();
        RpcClient honest = RpcClient.of(Networks.url(large));
        HttpServer proxy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        proxy.createContext("/", exchange -> {
            try (exchange) {
                JsonNode request = json.readTree(exchange.getRequestBody());
                JsonNode result = honest.call(
                        request.get("method").asText(), json.treeToValue(request.get("params"), Object[].class));
                if (request.get("method").asText().equals(method)) change.accept(result);
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody().write(json.writeValueAsBytes(Map.of("id", 0, "result", result)));
            }
        });
        proxy.start();
        return proxy;
    }

    private void assertRefused(String method, Consumer<JsonNode> change, int seconds, String complaint)
            throws IOException {
        HttpServer proxy = proxy(method, change);
        try {
            Execution recover = recover(small, addressOf(proxy), seconds);
            assertThat(recover.err()).contains(complaint);
            assertThat(recover.status()).isPositive();
            assertThat(floorOf(small)).isZero();
        } finally {
            proxy.stop(0);
        }
    }

    private void followWithoutAJournal(Node peer) throws Exception {
        assertThat(Execution.of("node", "--home", small.folder()).status()).isOne();
        Launch following = new Launch(
                null, config -> config.withFollow(List.of(large.config().listen())));
        long slot = Math.max(peer.horizon(), peer.genesis().rules().endSlot(0)) + 1;
        try (Node node = Networks.start(Home.read(small.folder(), following))) {
            Networks.await("slot " + slot, () -> node.execution().executor().appliedSlot() > slot);
            assertThat(node.refusal()).isPresent();
            assertThat(node.isVoting()).isFalse();
        }
        assertThat(journalOf(small)).doesNotExist();
    }

    /** Runs the small validator until it has voted notar past this slot, been heard, and has the chain up to there. */
    private List<Long> slotsSignedUntilAVoteAbove(long slot) throws Exception {
        List<Long> signed = new CopyOnWriteArrayList<>();
        AtomicBoolean voted = new AtomicBoolean();
        try (Node node = small.open(NodeSeam.NONE)) {
            node.observe(new NodeObserver() {
                @Override
                public void onEffect(Effect effect, long nanoTime) {
                    if (effect instanceof Effect.Proposed proposed)
                        signed.add(proposed.block().slot());
                    if (effect instanceof Effect.Broadcast broadcast
                            && broadcast.datagram() instanceof Signed message) {
                        signed.add(message.slot());
                        if (message.kind() == Kind.NOTAR && message.slot() > slot) voted.set(true);
                    }
                }
            });
            node.start();
            Networks.await(
                    "a vote past slot " + slot,
                    () -> node.failure().isDone()
                            || (voted.get() && node.chain().tip().slot() > slot && lastSlotHeardFromSmall() > slot));
            assertThat(node.failure()).isNotDone();
        }
        return signed;
    }

    private long lastSlotHeardFromSmall() throws IOException {
        JsonNode validators = RpcClient.of(Networks.url(large)).call("getValidators");
        return validators.get(small.validator()).get("lastVoteSlot").asLong();
    }

    private static Execution recover(Home home, String url, int seconds) {
        return Execution.of("recover", "--home", home.folder(), "--rpc", url, "--timeout", seconds, "--lag", 0);
    }

    private static Path journalOf(Home home) {
        return home.folder().resolve(Node.JOURNAL_FOLDER);
    }

    private static long floorOf(Home home) {
        try (SigningJournal journal = Networks.journalOf(home)) {
            return journal.floorIn(journal.floor().epoch());
        }
    }
}
