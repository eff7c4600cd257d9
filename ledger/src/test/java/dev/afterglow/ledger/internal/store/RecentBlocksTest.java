package dev.afterglow.ledger.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecentBlocksTest {
    private final RecentBlocks recent = new RecentBlocks();

    private Block add(long slot, int transactions, int bytesEach) {
        Block block =
                new Block(slot, Block.genesis(Hash.ZERO).id(), Collections.nCopies(transactions, new byte[bytesEach]));
        recent.add(block);
        return block;
    }

    @Test
    void rivalsInOneSlotAreToldApart() {
        Block one = add(1, 1, 10);
        Block rival = add(1, 2, 10);
        assertThat(recent.find(one.id())).isSameAs(one);
        assertThat(recent.find(rival.id())).isSameAs(rival);
    }

    @Test
    void theOldestOfTooManyIsForgotten() {
        List<Block> blocks = IntStream.rangeClosed(1, RecentBlocks.MOST_BLOCKS + 1)
                .mapToObj(slot -> add(slot, 1, 10))
                .toList();
        assertThat(recent.find(blocks.get(0).id())).isNull();
        assertThat(recent.find(blocks.get(1).id())).isSameAs(blocks.get(1));
    }

    @Test
    void largeBlocksPushOutEarlierOnes() {
        Block first = add(1, 300, Block.MAX_TRANSACTION_BYTES);
        Block second = add(2, 300, Block.MAX_TRANSACTION_BYTES);
        assertThat(recent.find(first.id())).isNull();
        assertThat(recent.find(second.id())).isSameAs(second);
    }

    @Test
    void tinyTransactionsCountForTheMemoryTheyTake() {
        assertThat(recent.find(add(1, 200_000, 1).id())).isNull();
    }
}
