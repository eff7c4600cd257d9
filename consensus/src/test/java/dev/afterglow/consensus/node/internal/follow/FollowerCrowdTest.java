package dev.afterglow.consensus.node.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.KnownTransaction;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** One of four validators serves a crowd of followers, and no slot is skipped. Only {@code .ci/followers} runs it. */
@EnabledIfSystemProperty(named = FollowerCrowdTest.FOLLOWERS, matches = ".+")
class FollowerCrowdTest {
    static final String FOLLOWERS = "afterglow.followers";

    private static final int VALIDATORS = 4;
    private static final int WHOLE = VALIDATORS;
    private static final int SLOT_MILLIS = 400;
    private static final int WARM_UP_SLOTS = 12;
    /** A follower that never reads has lost its seat well within this many. */
    private static final int LEAST_SLOTS = 80;

    private static final int ONE_DEAF_IN = 5;
    private static final int MOST_SLOTS_BEHIND = 8;

    private final int followers = Integer.parseInt(System.getProperty(FOLLOWERS));
    private final int slots = Integer.getInteger(FOLLOWERS + ".slots", 150);
    private final List<LightFollower> crowd = new ArrayList<>();
    private final List<CompletableFuture<KnownTransaction>> transfers = new ArrayList<>();
    private long mostBehind;
    private long wholeMostBehind;

    @Test
    void followersCostAValidatorNoSlot(@TempDir Path folder) throws Exception {
        assertThat(followers).as("followers").isBetween(3, NodeConfig.DEFAULT_FOLLOWER_SEATS);
        assertThat(slots).as("slots").isGreaterThanOrEqualTo(LEAST_SLOTS);
        try (ServedNetwork network = new ServedNetwork(folder, VALIDATORS, SLOT_MILLIS, 0, 64)) {
            TestNetwork nodes = network.startAll().nodes();
            InetSocketAddress source = nodes.config(0).listen();
            nodes.startFollower(
                    WHOLE, nodes.config(0).withListen(nodes.freeAddress()).withFollow(List.of(source)));
            nodes.awaitCommitted(WARM_UP_SLOTS);

            // The crowd's arrival is part of what the validator must bear.
            ChainStore chain = nodes.node(0).chain();
            long first = chain.tip().slot() + 1;
            for (int i = 1; i < followers; i++) {
                crowd.add(new LightFollower(nodes.genesis(), source, i % ONE_DEAF_IN != 1));
            }
            nodes.await("the crowd's seats", () -> crowd.stream().allMatch(LightFollower::isSeated));
            long end = run(network, chain.tip().slot() + 1);
            nodes.awaitCommitted(end);
            nodes.await("the transfers", () -> transfers.stream().allMatch(CompletableFuture::isDone));
            int counted = (int) (end - first);
            judge(network, counted, chain.committedHeaders(first, first + counted - 1, counted));
        } finally {
            crowd.forEach(LightFollower::close);
        }
    }

    /** Returns the slot after the last. Timeouts stretch on a busy machine, so it may go on until the seats are lost. */
    private long run(ServedNetwork network, long first) throws InterruptedException {
        TestNetwork nodes = network.nodes();
        long slot = first;
        for (; slot < first + slots || (slot < first + 4L * slots && anyDeafKeepsItsSeat()); slot++) {
            long awaited = slot;
            nodes.await("slot " + slot, () -> nodes.node(0).chain().tip().slot() >= awaited);
            crowd.forEach(LightFollower::tick);
            Admission admission = nodes.node(WHOLE)
                    .mempool()
                    .submit(network.transfer(0, 1, 1, transfers.size(), ""))
                    .join();
            transfers.add(((Admission.Accepted) admission).outcome());
            if (slot > first + LEAST_SLOTS / 2) {
                long slowest = crowd.stream()
                        .filter(LightFollower::reads)
                        .mapToLong(light -> light.tip().slot())
                        .min()
                        .orElseThrow();
                mostBehind = Math.max(mostBehind, slot - slowest);
                wholeMostBehind = Math.max(
                        wholeMostBehind, slot - nodes.node(WHOLE).chain().tip().slot());
            }
        }
        return slot;
    }

    private boolean anyDeafKeepsItsSeat() {
        return crowd.stream().anyMatch(light -> !light.reads() && light.linksLost.get() == 0);
    }

    private void judge(ServedNetwork network, int counted, List<BlockHeader> blocks) {
        List<LightFollower> readers =
                crowd.stream().filter(LightFollower::reads).toList();
        List<LightFollower> deaf =
                crowd.stream().filter(light -> !light.reads()).toList();
        System.out.printf(
                "%d followers, of which 1 is a whole node and %d never read: %d of %d slots skipped, "
                        + "%d transfers sent, the whole node at most %d slots behind and the other readers %d%n",
                followers,
                deaf.size(),
                counted - blocks.size(),
                counted,
                transfers.size(),
                wholeMostBehind,
                mostBehind);
        network.get(0, "/metrics")
                .body()
                .lines()
                .filter(line -> line.matches("afterglow_(follower|finalization_latency_seconds_(sum|count)).*"))
                .forEach(System.out::println);

        assertThat(blocks).as("slots with a block").hasSize(counted);
        assertThat(Math.max(mostBehind, wholeMostBehind))
                .as("slots that a reader was behind")
                .isLessThanOrEqualTo(MOST_SLOTS_BEHIND);
        assertThat(transfers).allMatch(transfer -> transfer.join().stage() == KnownTransaction.Stage.FINALIZED);
        assertThat(crowd).flatExtracting(light -> light.failures).isEmpty();
        assertThat(readers).as("readers keep their link").allMatch(light -> light.linksLost.get() == 0);
        assertThat(readers).as("readers get checkpoints").allMatch(light -> light.checkpoints.get() > 0);
        assertThat(deaf).as("the others lose their seat").allMatch(light -> light.linksLost.get() > 0);
    }
}
