package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.tools.internal.node.GreedyClients.Outcome;
import java.io.Closeable;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One node in a process with little memory, or few file descriptors. */
class GreedyClientsTest {
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

    @TempDir
    Path folder;

    @Test
    void eachGetsAnAnswerOrARefusalWhileTheNodeGoesOn() throws Exception {
        try (PlainNode node = new PlainNode(home(), List.of(), QUICK_START)) {
            node.awaitHealthy();
            GreedyClients askers = new GreedyClients();
            askers.askForTooMuch(node, node.slot());
            assertThat(askers.count(Outcome.PROOFS)).isEqualTo(GreedyClients.BATCHES);
            assertThat(askers.count(Outcome.WRONG_PARAMETER)).isEqualTo(GreedyClients.MISSHAPEN);

            GreedyClients holders = new GreedyClients();
            try (Closeable held = holders.leaveBodiesUnfinished(node)) {
                long slot = node.slot();
                Networks.await("more blocks", () -> node.slot() > slot + 2);
                assertThat(node.get("/health")).endsWith("ok\n");
                assertThat(node.metric("client_memory_bytes"))
                        .isBetween(32L << 20, node.metric("client_memory_budget_bytes"));
            }
            assertThat(holders.count(Outcome.TURNED_AWAY)).as("%s", holders).isGreaterThan(190);
            assertThat(holders.count(Outcome.UNEXPLAINED)).isZero();
            assertThat(node.log()).doesNotContain("Exception", "Error");
        }
    }

    @Test
    void aShortageOfFileDescriptorsIsOneLineWithTheRemedy() throws Exception {
        List<Socket> idle = new ArrayList<>();
        try (PlainNode node =
                new PlainNode(home(), List.of("sh", "-c", "ulimit -n 256 && exec \"$@\"", "sh"), QUICK_START)) {
            node.awaitHealthy();
            while (idle.size() < 220) idle.add(node.connect());
            assertThat(node.get("/")).contains("503", "file descriptors");
            assertThat(node.get("/health")).endsWith("ok\n");
            assertThat(node.log()).containsOnlyOnce("ulimit -n").doesNotContain("\tat ");
        } finally {
            for (Socket socket : idle) socket.close();
        }
    }

    private Home home() throws IOException {
        return Networks.init(folder, List.of(1), 100, 100).get(0);
    }
}
