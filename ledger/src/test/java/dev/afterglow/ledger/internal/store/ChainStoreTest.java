package dev.afterglow.ledger.internal.store;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static dev.afterglow.ledger.internal.store.Stores.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Pieces;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChainStoreTest {
    private static final Block GENESIS = Block.genesis(NETWORK);

    private static final ChainRules RULES = new ChainRules(0, 0, 4, 1 << 20);

    @TempDir
    Path folder;

    private ChainStore chain;
    private int made;

    @BeforeEach
    void open() {
        chain = ChainStore.open(folder, NETWORK, RULES, 10);
    }

    @AfterEach
    void close() {
        chain.close();
    }

    private void reopen() {
        close();
        open();
    }

    private Block block(long slot, Block parent) {
        return new Block(
                slot,
                parent.id(),
                List.of(ByteBuffer.allocate(100).putInt(made++).array()));
    }

    private Block put(long slot, Block parent) {
        Block block = block(slot, parent);
        chain.put(block);
        return block;
    }

    @Test
    void itStartsAtGenesisOfOneNetwork() {
        assertThat(chain.tip()).isEqualTo(GENESIS.id());
        assertThat(chain.committed(0)).isEqualTo(GENESIS);
        assertThat(chain.committed(-1)).isNull();
        assertThat(chain.nextCommitted(0)).isNull();
        assertThat(chain.nextCommitted(Long.MAX_VALUE)).isNull();
        chain.close();
        assertFails(StoreException.Kind.WRONG_NETWORK, () -> ChainStore.open(folder, Hash.ZERO));
    }

    @Test
    void committingKeepsAncestorsAndDeletesLosers() {
        Block one = put(1, GENESIS);
        Block rival = put(1, GENESIS);
        Block two = put(2, rival);
        Block four = put(4, one);
        Block five = put(5, four);
        Block six = put(6, two);
        assertThat(chain.committed(1)).isNull();
        assertThat(chain.headersAboveTip(3)).containsExactly(four.header(), five.header(), six.header());

        chain.commit(four.id());
        chain.commit(one.id());
        chain.put(rival);
        reopen();

        assertThat(chain.tip()).isEqualTo(four.id());
        assertThat(chain.committed(1).transactions().get(0))
                .isEqualTo(one.transactions().get(0));
        assertThat(chain.committed(2)).isNull();
        assertThat(chain.committed(5)).isNull();
        assertThat(chain.nextCommitted(1)).isEqualTo(four);
        assertThat(chain.nextCommitted(4)).isNull();
        assertThat(chain.get(rival.id())).isNull();
        assertThat(chain.header(two.id())).isNull();
        assertThat(chain.committedHeaders(1, Long.MAX_VALUE, 9)).containsExactly(one.header(), four.header());
        assertThat(chain.committedHeaders(0, 4, 1)).containsExactly(GENESIS.header());
        assertThat(chain.headersAboveTip(9)).containsExactly(five.header(), six.header());
    }

    @Test
    void aGapOrAnotherBranchIsRefusedWithNothingDeleted() {
        Block one = put(1, GENESIS);
        chain.commit(one.id());
        Block two = put(2, one);
        Block absent = block(3, two);
        Block four = put(4, absent);
        Block fork = put(5, GENESIS);

        assertThatIllegalStateException()
                .isThrownBy(() -> chain.commit(four.id()))
                .withMessageContaining(absent.id() + " is not stored");
        assertThatIllegalStateException()
                .isThrownBy(() -> chain.commit(fork.id()))
                .withMessageContaining("conflicts");
        assertThatIllegalStateException()
                .isThrownBy(() -> chain.commit(new BlockId(1, Hash.ZERO)))
                .withMessageContaining("conflicts");
        assertThat(chain.tip()).isEqualTo(one.id());
        assertThat(chain.headersAboveTip(9)).hasSize(3);
    }

    @Test
    void oneCommitSortsOutALongRandomTree() {
        Random random = new Random(1);
        List<BlockHeader> winners = new ArrayList<>();
        Block tip = GENESIS;
        for (long slot = 1; slot <= 10_000; slot++) {
            if (random.nextBoolean()) {
                put(slot, tip);
            }
            if (random.nextInt(4) > 0 || slot == 10_000) {
                tip = put(slot, tip);
                winners.add(tip.header());
            }
        }
        chain.commit(tip.id());
        assertThat(chain.committedHeaders(1, 10_000, Integer.MAX_VALUE)).isEqualTo(winners);
    }

    @Test
    void ancestorsStopAtEachLimit() {
        Block one = put(1, GENESIS);
        Block two = put(2, one);
        Block five = put(5, two);
        assertThat(chain.ancestors(five.id(), 0, 9, 9999)).containsExactly(five, two, one);
        assertThat(chain.ancestors(five.id(), -1, 9, 9999)).containsExactly(five, two, one, GENESIS);
        assertThat(chain.ancestors(five.id(), 1, 9, 9999)).containsExactly(five, two);
        assertThat(chain.ancestors(five.id(), 0, 1, 9999)).containsExactly(five);
        assertThat(chain.ancestors(five.id(), 0, 9, 300)).containsExactly(five, two);
        assertThat(chain.ancestors(five.id(), 0, 9, 1)).containsExactly(five);
        assertThat(chain.ancestors(block(6, five).id(), 0, 9, 9999)).isEmpty();
    }

    @Test
    void finalityProofsAreThinnedButTheLatestStays() {
        assertThat(chain.proofs().latestFinality()).isNull();
        for (int slot = 1; slot <= 23; slot++) {
            chain.proofs().putFinality(slot, Pieces.of(new byte[] {(byte) slot}));
        }
        reopen();
        Proofs proofs = chain.proofs();
        proofs.putFinality(21, Pieces.of(new byte[] {21}));
        assertThat(proofs.finalityAtOrAfter(1).proof()).containsExactly(9);
        assertThat(proofs.finalityAtOrAfter(9).slot()).isEqualTo(9);
        assertThat(proofs.finalityAtOrAfter(10).slot()).isEqualTo(19);
        assertThat(proofs.finalityAtOrAfter(20).slot()).isEqualTo(23);
        assertThat(proofs.finalityAtOrAfter(24)).isNull();
        assertThat(proofs.latestFinality().proof()).containsExactly(23);
    }

    @Test
    void theRootProofIsReplaced() {
        assertThat(chain.proofs().root()).isNull();
        byte[] proof = new byte[1 << 20];
        for (byte i = 0; i < 10; i++) {
            proof[0] = i;
            chain.proofs().putRoot(Pieces.of(proof));
        }
        reopen();
        assertThat(chain.proofs().root()).isEqualTo(proof);
    }

    @Test
    void evidenceIsBoundedPerValidator() {
        assertThat(chain.evidence().put(0, 2, 5, new byte[] {1})).isTrue();
        assertThat(chain.evidence().put(0, 2, 5, new byte[] {2})).isFalse();
        for (long slot = 0; slot < 100; slot++) {
            chain.evidence().put(0, 1, slot, new byte[] {3});
        }
        reopen();
        assertThat(chain.evidence().put(0, 1, 100, new byte[] {3})).isFalse();
        assertThat(chain.evidence().list(99)).hasSize(EvidenceLog.MAX_PER_VALIDATOR + 1);
        assertThat(chain.evidence().list(2)).hasSize(2);
        assertThat(chain.evidence().against(0, 2)).singleElement().satisfies(entry -> {
            assertThat(entry.slot()).isEqualTo(5);
            assertThat(entry.evidence()).containsExactly(1);
        });
    }
}
