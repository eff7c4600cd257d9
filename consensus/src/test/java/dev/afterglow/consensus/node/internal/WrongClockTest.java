package dev.afterglow.consensus.node.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WrongClockTest {
    private static final int NODES = 3;
    private static final long YEAR = Duration.ofDays(365).toMillis();

    private final Set<BlockId> heldFromTheFuture = ConcurrentHashMap.newKeySet();
    private final Set<BlockId> supported = ConcurrentHashMap.newKeySet();

    /** Its own notar vote is a third of the stake. With the others' skips, that would call for their fallback votes. */
    @Test
    void aLeaderWhoseClockIsAYearAheadMovesNoOnesTime(@TempDir Path folder) throws Exception {
        long start = System.currentTimeMillis();
        try (TestNetwork network = new TestNetwork(folder, NODES)) {
            // Not the first leader, whose window may pass before the links are up.
            int hasty = (network.genesis().parameters().schedule().leader(1) + 1) % NODES;
            for (int validator = 0; validator < NODES; validator++) {
                Node node = network.open(
                        validator, network.config(validator), validator == hasty ? aYearAhead() : NodeSeam.NONE);
                if (validator != hasty) node.observe(observer(start));
                node.start();
            }
            network.await("a block from the future", () -> !heldFromTheFuture.isEmpty());
            long slot = heldFromTheFuture.iterator().next().slot();

            for (int validator = 0; validator < NODES; validator++) {
                BlockExecutor executor = network.node(validator).execution().executor();
                network.await("a later block", () -> executor.appliedSlot() > slot);
                assertThat(executor.facts(executor.appliedSlot()).timeMillis())
                        .isBetween(start, System.currentTimeMillis());
                assertThat(network.node(validator).chain().committed(slot)).isNull();
            }
            assertThat(supported).isNotEmpty().doesNotContainAnyElementsOf(heldFromTheFuture);
        }
    }

    private static NodeSeam aYearAhead() {
        return new NodeSeam() {
            @Override
            public long wallMillis() {
                return System.currentTimeMillis() + YEAR;
            }
        };
    }

    private NodeObserver observer(long start) {
        return new NodeObserver() {
            @Override
            public void onEffect(Effect effect, long nanoTime) {
                if (effect instanceof Effect.StoreBlock stored
                        && stored.block().header().stamp().timeMillis() > start + YEAR / 2) {
                    heldFromTheFuture.add(stored.block().id());
                } else if (effect instanceof Effect.Journal entry
                        && Set.of(Kind.NOTAR, Kind.NOTAR_FALLBACK)
                                .contains(entry.statement().kind())) {
                    supported.add(entry.statement().block());
                }
            }
        };
    }
}
