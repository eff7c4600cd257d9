package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.node.GreedyClients.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Four nodes with small heaps, under byzantine peers and greedy clients at once. Only {@code .ci/siege} runs it. */
@EnabledIfSystemProperty(named = SiegeTest.SECONDS, matches = ".+")
class SiegeTest {
    static final String SECONDS = "afterglow.siege.seconds";

    private static final int CORRECT = 4;

    /** The correct validators, one that leads early, one that sends unrequested blocks, and twelve that hold frames. */
    private static final String STAKES = "2100\n".repeat(CORRECT) + "1470\n" + "10\n".repeat(13);

    /** In the first 2,000 slots no three byzantine windows come in a row, for which /health would rightly say 503. */
    private static final int SEED = 1;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final List<PlainNode> nodes = new ArrayList<>();
    private final SoftAssertions verdict = new SoftAssertions();

    @AfterEach
    void stop() {
        nodes.forEach(PlainNode::close);
    }

    @Test
    void theChainKeepsItsPaceAndServesItsUsers() throws Exception {
        Duration length = Duration.ofSeconds(Long.parseLong(System.getProperty(SECONDS)));
        assertThat(length).as("the drill's length").isGreaterThanOrEqualTo(Siege.ROUND.multipliedBy(2));
        List<Home> homes = init();
        Genesis genesis = homes.get(0).genesis();
        for (Home home : homes.subList(0, CORRECT)) nodes.add(new PlainNode(home, List.of()));
        List<Bystanders> users = IntStream.range(0, CORRECT)
                .mapToObj(node -> new Bystanders(nodes.get(node), DevelopmentAccounts.key(node), genesis.networkId()))
                .toList();
        try (Siege siege = new Siege(nodes, homes.subList(CORRECT, homes.size()))) {
            for (PlainNode node : nodes) node.awaitHealthy();
            Networks.await("the attackers' links", siege::isLinked);
            long linked = nodes.get(0).slot();
            Networks.await("two more windows", () -> nodes.get(0).slot() >= linked + 2 * Window.SLOTS);

            long first = nodes.get(0).slot() + 1;
            Duration nodesBefore = cpuOfNodes();
            Duration ownBefore = cpuOfDrill();
            Routines routines = new Routines();
            users.forEach(user -> user.begin(routines));
            siege.begin(routines);
            routines.pause(length);
            List<Throwable> failures = routines.stop();
            nodes.forEach(PlainNode::requireAlive);

            print(
                    "processor time: %d s in the four nodes, %d s in the attackers and users",
                    cpuOfNodes().minus(nodesBefore).toSeconds(),
                    cpuOfDrill().minus(ownBefore).toSeconds());
            judgeChain(genesis, first, length);
            for (int node = 0; node < CORRECT; node++) judgeNode(node, users.get(node));
            judgeAttacks(siege);
            print("%d steps of users or attackers failed", failures.size());
            verdict.assertThat(failures.stream().map(String::valueOf).distinct().limit(10))
                    .as("failed steps")
                    .isEmpty();
        }
        verdict.assertAll();
    }

    private List<Home> init() throws IOException {
        Path stakes = Files.writeString(
                folder.resolve("stakes.csv"), "stake,latitude,longitude\n" + STAKES.replace("\n", ",0,0\n"));
        Path network = folder.resolve("net");
        int validators = (int) STAKES.lines().count();
        Execution init = Execution.of(
                "init",
                "--dir",
                network,
                "--validators",
                stakes,
                "--base-port",
                Ports.freeRange(2 * validators),
                "--max-slices",
                4,
                "--dev-accounts",
                CORRECT,
                "--seed",
                SEED);
        assertThat(init.status()).as(init.err()).isZero();
        return IntStream.range(0, validators)
                .mapToObj(validator -> Home.read(Home.folderOf(network, validator)))
                .toList();
    }

    private Duration cpuOfNodes() {
        return nodes.stream().map(PlainNode::cpuTime).reduce(Duration.ZERO, Duration::plus);
    }

    private static Duration cpuOfDrill() {
        return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }

    private void judgeChain(Genesis genesis, long first, Duration length) throws IOException {
        long last = nodes.get(0).slot();
        List<Long> skipped = new ArrayList<>();
        int correct = 0;
        for (long slot = first; slot <= last; slot++) {
            if (genesis.parameters().schedule().leader(slot) >= CORRECT) continue;
            correct++;
            if (nodes.get(0).rpc().call("getBlock", slot).isNull()) skipped.add(slot);
        }
        print(
                "slots %d to %d in %d s: %d had a correct leader, and %d of those were skipped",
                first, last, length.toSeconds(), correct, skipped.size());
        verdict.assertThat(skipped)
                .as("correct leaders' slots that were skipped")
                .isEmpty();
        verdict.assertThat((long) correct)
                .as("correct leaders' slots")
                .isGreaterThan(length.toMillis() / genesis.tuning().slotMillis() / 3);
    }

    private void judgeNode(int index, Bystanders users) throws IOException {
        PlainNode node = nodes.get(index);
        long refusedFrames = node.metric("link_drops_total{reason=\"frame_refused");
        long refusedClients = node.metric("client_memory_refusals_total");
        print(
                "node %d: %d transfers landed, in %.0f ms on average and %d at most; %d probes of /health and getSlot answered, in %d ms at most",
                index,
                users.transferMillis.getCount(),
                users.transferMillis.getAverage(),
                users.transferMillis.getMax(),
                users.healthMillis.getCount(),
                users.healthMillis.getMax());
        print(
                "        held %d early blocks, refused %d frames and %d times memory to clients; peers took %d KiB at most",
                users.earlyBlocks.size(), refusedFrames, refusedClients, node.metric("peer_memory_peak_bytes") >> 10);
        verdict.assertThat(users.transferMillis.getCount())
                .as("transfers at node %d", index)
                .isPositive();
        verdict.assertThat(users.earlyBlocks)
                .as("early blocks at node %d", index)
                .isNotEmpty();
        verdict.assertThat(refusedFrames)
                .as("frames that node %d refused", index)
                .isPositive();
        verdict.assertThat(refusedClients)
                .as("clients that node %d refused", index)
                .isPositive();
        verdict.assertThat(node.log()).as("the log of node %d", index).doesNotContain("\tat ", "OutOfMemory");
    }

    private void judgeAttacks(Siege siege) {
        print(
                "peers sent %d early blocks, %d unrequested frames and %d partial frames, of 16 MiB each",
                siege.earlyLeader.blocksSent(), siege.unrequestedFrames.get(), siege.partialFrames.get());
        print("clients with batches and huge parameters: %s", siege.askers);
        print("clients with unfinished bodies: %s", siege.holders);
        verdict.assertThat(siege.leadersFailure())
                .as("the end of the early leader")
                .isEmpty();
        verdict.assertThat(siege.unrequestedFrames.get())
                .as("unrequested frames")
                .isGreaterThanOrEqualTo(CORRECT);
        verdict.assertThat(siege.partialFrames.get()).as("partial frames").isGreaterThanOrEqualTo(10 * CORRECT);
        verdict.assertThat(siege.askers.count(Outcome.PROOFS))
                .as("batches of proofs")
                .isPositive();
        verdict.assertThat(siege.askers.count(Outcome.WRONG_PARAMETER))
                .as("huge parameters")
                .isPositive();
        verdict.assertThat(siege.holders.count(Outcome.TURNED_AWAY))
                .as("unfinished bodies")
                .isPositive();
        verdict.assertThat(siege.askers.count(Outcome.UNEXPLAINED) + siege.holders.count(Outcome.UNEXPLAINED))
                .as("clients that got neither an answer nor a refusal")
                .isZero();
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private static void print(String format, Object... figures) {
        System.out.println(String.format(Locale.ROOT, format, figures));
    }
}
