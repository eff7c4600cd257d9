package dev.afterglow.tools.internal.node;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A stall gets its true cause, or none. */
class StallTest {
    @Test
    void aNetworkOfOneBlamesNeitherUdpNorPeers(@TempDir Path folder) throws Exception {
        try (Node node =
                Networks.start(Networks.init(folder, List.of(1), 100, 100).get(0))) {
            Networks.await("a block", () -> node.chain().tip().slot() > 0);
            Networks.await("no cause", () -> {
                String cause = LinkedStake.of(node).whyStalled(node, 0);
                assertThat(cause).isIn("", "still making this node's one-time keys");
                return cause.isEmpty();
            });
        }
    }

    @Test
    void memoryIsTheCauseWhileTheCollectorTakesMostOfTheTime() {
        AtomicLong collected = new AtomicLong(60_000);
        MemoryPressure pressure = new MemoryPressure(collected::get);
        assertThat(pressure.isHigh(SECONDS.toNanos(100))).isFalse();
        collected.addAndGet(2_500);
        assertThat(pressure.isHigh(SECONDS.toNanos(103))).isTrue();
        collected.addAndGet(500);
        assertThat(pressure.isHigh(SECONDS.toNanos(106))).isFalse();
    }
}
