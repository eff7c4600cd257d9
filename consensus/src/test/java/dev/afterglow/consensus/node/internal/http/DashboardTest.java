package dev.afterglow.consensus.node.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.logging.LogType;

/** The dashboard of four real nodes, in one browser. The tests that stop nodes come last, and in order. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DashboardTest {
    private static final String MARKUP = "<img src=x onerror=\"document.title='run'\"><b>bold</b>";
    private static final int LATE = Order.DEFAULT + 1;

    private static Page page;
    private static ServedNetwork network;

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        page = new Page();
        network = new ServedNetwork(folder, 4, 100, 2, 64).startAll();
        page.resize(1280, 1080);
        open(0);
    }

    @AfterAll
    static void stop() {
        if (page != null) page.close();
        if (network != null) network.close();
    }

    @AfterEach
    void nothingRanThatAUserWrote() {
        assertThat(page.browser.getTitle()).isEqualTo("Afterglow");
        assertThat(page.browser.manage().logs().get(LogType.BROWSER).getAll())
                .allMatch(entry -> entry.getMessage().contains("net::ERR_"), "only a stopped node's errors");
    }

    @Test
    void showsATransactionWithItsFeeAndEventsAndItsMarkupAsText() throws Exception {
        JsonNode sent = network.sendAndWait(0, network.transfer(0, 1, 250, 0, MARKUP));

        page.search(sent.get("slot"));
        follow("#detail", sent.get("id").asText());

        await("#detail", "finalized");
        assertThat(page.text("#detail .facts")).contains(MARKUP, "250", "dev1").containsPattern("Fee\\s+2");
        assertThat(page.text("#detail .events .type")).isEqualTo("fee\ntransfer");
        await("#events", "amount 250 from dev0 to dev1");
        assertThat(page.has("main img, #detail b, #events b")).isFalse();
    }

    @Test
    void explainsItselfAndShowsFinalSlotsInTheColourOfFinal() throws Exception {
        network.nodes().await("a confirmed slot", () -> page.has(".slot.strong"));
        await("#validators", "voting");

        assertThat(page.text(".hint")).contains("weak certificate", "strong certificate", "Keys left");
        assertThat(page.holds("getComputedStyle(document.querySelector('.slot.strong')).backgroundImage"
                        + ".includes(getComputedStyle(document.querySelector('#legend .finalized')).backgroundColor)"))
                .isTrue();
        assertThat(page.has("#chart canvas")).isTrue();
    }

    @Test
    void showsTheEpochAndItsCheckpoints() throws Exception {
        await("#chain", "until slot");
        assertThat(page.text("#chain")).contains("2 a transaction");
        assertThat(page.text("#validators"))
                .contains(
                        network.nodes().genesis().roster().members().get(2).id().substring(0, 8));

        network.nodes().await("a checkpoint", () -> page.has("#chain a"));
        page.click("#chain a");
        await("#detail", "State root");
        assertThat(page.text("#detail")).containsPattern("State root\\s+[0-9a-f]{64}\\s+Signed by\\s+v\\d");
    }

    @Test
    void saysWhoJoinsAndLeavesInTheNextEpoch() {
        Object line = page.browser.executeAsyncScript("""
        const member = (id, stake) => ({ id, stake, address: `${id}:7400` });
        const validators = [member('a', '1'), member('b', '1'), member('c', '1')];
        const next = [member('b', '1'), member('c', '5000'), member('d', '1')];
        import('./validators.js').then(({ describeChange }) => arguments[0](describeChange({ validators, next })));""");

        assertThat(line).isEqualTo("In the next epoch, v0 leaves, v2's stake becomes 5,000, d:7400 joins.");
    }

    @Test
    void backShowsThePageAsItWas() throws Exception {
        page.click("#explorer .heading a");
        page.search("dev3");
        await("#detail-title", "Account dev3");
        page.search(0);
        await("#detail-title", "Block in slot 0");

        page.browser.navigate().back();
        await("#detail-title", "Account dev3");
        assertThat(page.text("main")).doesNotContain("Block in slot");
        page.browser.navigate().back();
        network.nodes().await("the first page", () -> page.has("#explorer[hidden]"));
    }

    @Test
    void theFaucetPaysAndAnOpenAccountShowsIt() throws Exception {
        page.search("dev12");
        await("#detail", "No events");

        page.enter("faucet-account", "nobody");
        await("#faucet-result", "address");
        page.enter("faucet-account", "dev12");

        await("#faucet-result", "Paid 1,000");
        await("#detail .facts", "1,000");
        await("#detail .events", "from faucet");
    }

    @Test
    void anOpenTransactionAndSlotFollowTheChain() throws Exception {
        page.search(network.call(0, "sendTransaction", network.transfer(2, 3, 1, 1, ""))
                .asText());
        await("#detail", "pending");
        network.call(0, "sendTransaction", network.transfer(2, 3, 1, 0, ""));
        await("#detail", "finalized");

        page.search(1_000_000);
        await("#detail", "not final yet");
        page.search(network.call(0, "getSlot").asLong() + 12);
        network.nodes().await("the slot's end", () -> page.text("#detail").matches("(?s).*(Parent|was skipped).*"));
    }

    @Test
    void aPhoneFindsHashesAndShowsThemInView() throws Exception {
        JsonNode sent = network.sendAndWait(0, network.transfer(1, 3, 5, 0, ""));
        page.resize(360, 640);
        try {
            page.search(
                    network.call(0, "getBlock", sent.get("slot")).get("hash").asText());
            await("#detail-title", "Block in slot " + sent.get("slot"));
            page.search("0x" + sent.get("id").asText().toUpperCase(Locale.ROOT));
            await("#detail", "finalized");

            assertThat(
                            page.holds(
                                    "(box => box.top >= 0 && box.bottom <= innerHeight)(document.querySelector('#detail .facts').getBoundingClientRect())"))
                    .isTrue();
            assertThat(page.holds("document.documentElement.scrollWidth <= innerWidth"))
                    .isTrue();
            page.resize(360, 2300);
            page.photograph("dashboard-phone");
        } finally {
            page.resize(1280, 1080);
        }
    }

    @Test
    @Order(LATE)
    void aSkippedSlotSaysWhoseItWasAndCatchingUpLeavesAGap() throws Exception {
        page.click("#explorer .heading a");
        page.photograph("dashboard");
        network.nodes().stop(3);
        long stopped = network.call(0, "getSlot").asLong();
        JsonNode[] skipped = new JsonNode[1];
        network.nodes().await("a skipped slot of v3", () -> {
            long tip = network.call(0, "getSlot").asLong();
            skipped[0] = network.call(0, "getRecentSlots")
                    .valueStream()
                    .filter(slot -> slot.get("stage").asText().equals("skipped")
                            && slot.get("leader").asInt() == 3
                            && slot.get("slot").asLong() < tip)
                    .findAny()
                    .orElse(null);
            return skipped[0] != null && tip > stopped + 12;
        });
        page.search(skipped[0].get("slot"));
        await("#detail", "was skipped: the chain holds no block for it. It was v3's turn");
        await("#validators", "offline");

        long missed = network.call(0, "getSlot").asLong();
        network.start(3, ServedNetwork.ANY_PORT, NodeSeam.NONE);
        open(3);
        network.nodes().await("a timed block", () -> page.has("#chart-empty[hidden]"));
        assertThat((List<?>) page.browser.executeAsyncScript("""
                        const [first, last, done] = arguments;
                        import('./slots.js').then(({ chart }) => done(chart.data[2].filter((ms, i) => ms === 0 || (ms && chart.data[0][i] > first && chart.data[0][i] < last))));""", stopped + 4, missed - 2))
                .isEmpty();
    }

    @Test
    @Order(LATE + 1)
    void aFollowerShowsTheChainAndClaimsNothingOfVotes() throws Exception {
        TestNetwork nodes = network.nodes();
        nodes.startFollower(
                4,
                nodes.config(0)
                        .withListen(nodes.freeAddress())
                        .withHttp(ServedNetwork.ANY_PORT)
                        .withFollow(List.of(nodes.config(0).listen())));

        open(4);

        await("#identity", "follower");
        await("#validator-count", "4 in this epoch");
        assertThat(page.text("main"))
                .doesNotContain("offline", "Stake connected")
                .contains("led by v");
        page.photograph("dashboard-follower");
        nodes.stop(4);
    }

    @Test
    @Order(LATE + 2)
    void aStoppedChainShowsNoRateAndSaysWhy() throws Exception {
        open(0);
        network.nodes().await("a rate", () -> {
            network.call(0, "requestAirdrop", DevelopmentAccounts.address(1).toString(), 1);
            return !page.text("#rate").matches("0|–");
        });
        network.nodes().stop(2);
        network.nodes().stop(3);

        await("#alerts", "50% of stake is connected, and 60% is needed");
        network.nodes().await("no rate", () -> page.text("#rate").equals("0"));
        page.photograph("dashboard-stalled");
    }

    @Test
    @Order(LATE + 3)
    void aDeadNodeIsNotVotingAndANewNetworkClearsThePage(@TempDir Path folder) throws Exception {
        page.search("dev1");
        await("#detail", "Balance");
        HttpSettings samePort = HttpSettings.at(network.address(0));
        network.close();
        await("#state", "unreachable");
        assertThat(page.text("#validators")).contains("unknown").doesNotContain("voting");

        network = ServedNetwork.ofVersion1(folder);
        network.start(0, samePort, NodeSeam.NONE);

        await("#identity", network.nodes().genesis().networkId().toString().substring(0, 8));
        await("#events", "need a new network");
        assertThat(page.has("#explorer[hidden]")).isTrue();
        assertThat(page.browser.getCurrentUrl()).doesNotContain("#");
    }

    private static void open(int validator) throws InterruptedException {
        page.browser.get(network.uri(validator, "/").toString());
        await("#state", "live");
    }

    private static void follow(String within, String target) throws InterruptedException {
        await(within, target);
        page.click(within + " a[href='#" + target + "']");
    }

    private static void await(String selector, String text) throws InterruptedException {
        network.nodes()
                .await(
                        "'" + text + "' in " + selector,
                        () -> page.text(selector).replace('\n', ' ').contains(text));
    }
}
