package dev.afterglow.consensus.node.internal.execution;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HaltTest {
    @TempDir
    Path folder;

    @Test
    void executionStopsAtASkippedSlotTooAndGoesOnAfterARestart() throws Exception {
        try (TestNetwork nodes = new TestNetwork(folder, 1)) {
            // The node does not run, so the test is in the place of its chain.
            Node node = nodes.open(0, nodes.config(0).withHaltSlot(3), NodeSeam.NONE);
            Execution halting = node.execution();
            halting.start();
            commit(node, 2);
            nodes.await("the block before the halt", () -> halting.executor().appliedSlot() == 2);
            assertThat(halting.halted()).isFalse();
            commit(node, 4);
            nodes.await("the halt", halting::halted);
            assertThat(node.health().trouble(System.nanoTime()).orElseThrow())
                    .startsWith("execution is halted at slot 2");
            assertThat(halting.executor().appliedSlot()).isEqualTo(2);
            nodes.stop(0);

            Execution resumed = nodes.open(0, nodes.config(0), NodeSeam.NONE).execution();
            assertThat(resumed.executor().applyNext().block().slot()).isEqualTo(4);
        }
    }

    private static void commit(Node node, long slot) {
        Block block = new Block(slot, node.chain().tip(), List.of(), new Stamp(0, slot));
        node.chain().put(block);
        node.chain().commit(block.id());
        node.execution().onCommitted();
    }
}
