package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.testnet.internal.cluster.Newcomers;
import dev.afterglow.tools.internal.node.TrafficLog.Route;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills real processes with SIGKILL, in epochs of 16 slots. One round runs by default; {@code .ci/soak} runs 200 kills or
 * more.
 *
 * <p>Five nodes share four seats. At any time one seat is passing from its holder to the spare node, and the two are
 * killed and started together, so that a choice of seats has the same stake before and after the change.
 */
class SoakTest {
    private static final List<Integer> STAKES = List.of(40, 20, 20, 20);
    private static final List<Integer> SEATS = List.of(0, 1, 2, 3);
    private static final List<Integer> ALL = List.of(0, 1, 2, 3, 4);
    private static final List<List<Integer>> SIXTY_PERCENT =
            List.of(List.of(0, 1), List.of(0, 2), List.of(0, 3), List.of(1, 2, 3));
    private static final int SLOT_MILLIS = 250;
    private static final int EPOCH_SLOTS = 16;

    /** From here on an archive of classes saves more than it costs. */
    private static final int MANY_KILLS = 20;

    /** By seat, the node that holds it. */
    private final List<Integer> holders = new ArrayList<>(SEATS);

    private int spare = SEATS.size();
    private int passingSeat = -1;
    private int changes;
    private List<Home> homes;

    private final long seed = Long.getLong("afterglow.soak.seed", 1);
    private final SplittableRandom random = new SplittableRandom(seed);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void theChainOutlivesKillsAndNoKeySignsTwice() throws Exception {
        int wanted = Integer.getInteger("afterglow.soak.kills", 1);
        homes = new ArrayList<>(Networks.init(
                folder,
                STAKES,
                SLOT_MILLIS,
                100,
                "--seed",
                seed,
                "--epoch-slots",
                EPOCH_SLOTS,
                "--authority",
                "dev0",
                "--dev-accounts",
                1));
        homes.add(Newcomers.after(homes));
        try (ProcessNetwork network = new ProcessNetwork(folder, homes)) {
            Eavesdropper heard = network.eavesdropper();
            if (wanted >= MANY_KILLS) network.archiveClasses(ALL);
            network.start(ALL);
            network.awaitProgress();
            int rounds = 0;
            while (network.kills() < wanted) {
                beginChange(network);
                round(network);
                assertThat(heard.violations()).isEmpty();
                System.out.printf(
                        Locale.ROOT,
                        "round %d: %d kills, %d changes of the set, slot %d%n",
                        ++rounds,
                        network.kills(),
                        changes,
                        heard.finalized().lastKey());
            }
            network.await("the last change of the set", () -> settleChange(network));
            long last = heard.finalized().lastKey();
            network.awaitCommitted(last);
            network.stop(ALL);

            List<BlockHeader> chain = network.agreedChain(last);
            assertThat(heard.violations()).isEmpty();
            assertThat(heard.sightings())
                    .containsKeys(Route.DATAGRAM, Route.SHRED, Route.SLICE, Route.RESEND, Route.WITNESS);
            assertThat(heard.sentAgain()).isPositive();
            System.out.printf(
                    Locale.ROOT,
                    "%d kills; %d changes of the set; %d blocks in %d slots, the same in every ledger; %d keys used, each for one message; %d messages sent again after a restart; seen: %s%n",
                    network.kills(),
                    changes,
                    chain.size() - 1,
                    last,
                    heard.keysUsed(),
                    heard.sentAgain(),
                    heard.sightings());
        }
    }

    /** With no peer that remembers, nothing can stop a node whose home was restored from a backup. */
    @Test
    void theEavesdropperCatchesANetworkThatForgetsItsJournals() throws Exception {
        homes = Networks.init(folder, List.of(99, 1), 50, 100);
        Home home = homes.get(0);
        try (ProcessNetwork network = new ProcessNetwork(folder, homes)) {
            for (int life = 0; life < 2; life++) {
                assertThat(network.eavesdropper().violations()).isEmpty();
                network.start(List.of(0));
                network.awaitCommitted(4);
                network.kill(List.of(0));
                Folders.delete(home.folder());
                home.create();
            }
            assertThat(network.eavesdropper().violations())
                    .anyMatch(text -> text.matches("two messages under one key.*NOTAR.*DATAGRAM"))
                    .anyMatch(text -> text.matches("two messages under one key.*by SHRED"))
                    .anyMatch(text -> text.matches("two messages under one key.*by SLICE"))
                    .anyMatch(text -> text.startsWith("two blocks are final"));
        }
    }

    /** Has a seat pass to the spare node, unless the last such change is still to take effect. */
    private void beginChange(ProcessNetwork network) throws Exception {
        if (!settleChange(network)) return;
        passingSeat = pick(SEATS);
        Federation.succeed(
                "validator",
                "replace",
                homes.get(holders.get(passingSeat)).folder(),
                homes.get(spare).folder(),
                "--from",
                "dev0",
                "--rpc",
                network.anyUrl(),
                "--timeout",
                Networks.PATIENCE.toSeconds());
    }

    /** Returns whether no change is under way, after taking note of one that has come into force. */
    private boolean settleChange(ProcessNetwork network) throws IOException {
        if (passingSeat < 0) return true;
        String heir = MemberFile.read(homes.get(spare).folder()).id();
        if (!RpcClient.of(network.anyUrl())
                .call("getValidators")
                .findValuesAsText("id")
                .contains(heir)) return false;
        spare = holders.set(passingSeat, spare);
        passingSeat = -1;
        changes++;
        return true;
    }

    private List<Integer> nodesOf(List<Integer> seats) {
        List<Integer> nodes = new ArrayList<>(seats.stream().map(holders::get).toList());
        if (seats.contains(passingSeat)) nodes.add(spare);
        return nodes;
    }

    private void round(ProcessNetwork network) throws Exception {
        int victim = holders.get(
                pick(SEATS.stream().filter(seat -> seat != passingSeat).toList()));
        bounce(network, List.of(victim));
        // Again, just as it repeats what its journal holds and goes on from there.
        network.await("a vote after the restart", network.process(victim)::hasVoted);
        network.kill(List.of(victim));
        network.start(List.of(victim));
        network.awaitProgress();

        bounce(network, ALL);
        network.awaitProgress();

        List<Integer> quorum = nodesOf(pick(SIXTY_PERCENT));
        List<Integer> rest = ALL.stream().filter(node -> !quorum.contains(node)).toList();
        pause();
        network.kill(rest);
        network.awaitProgress();
        bounce(network, random.nextBoolean() ? quorum : List.of(pick(quorum)));
        network.awaitProgress();
        network.start(rest);
        network.awaitProgress();
    }

    private void bounce(ProcessNetwork network, List<Integer> validators) throws Exception {
        pause();
        network.kill(validators);
        network.start(validators);
    }

    /** So that kills fall anywhere in a slot and a window. */
    private void pause() throws InterruptedException {
        Thread.sleep(random.nextInt(Window.SLOTS * SLOT_MILLIS));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
