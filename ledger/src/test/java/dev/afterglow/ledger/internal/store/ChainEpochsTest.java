package dev.afterglow.ledger.internal.store;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Pieces;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The chain store across epochs, and when it does not reach back to genesis. */
class ChainEpochsTest {

    private static final Block GENESIS = Block.genesis(NETWORK);

    @TempDir
    Path folder;

    private ChainStore chain;

    @BeforeEach
    void open() {
        chain = ChainStore.open(folder, NETWORK, new ChainRules(0, 0, 4, 8));
    }

    @AfterEach
    void close() {
        chain.close();
    }

    private void reopen() {
        close();
        open();
    }

    private static Block block(long epoch, long slot, Block parent) {
        return new Block(slot, parent.id(), List.of(), new Stamp(epoch, 0));
    }

    private Block put(long epoch, long slot, Block parent) {
        Block block = block(epoch, slot, parent);
        chain.put(block);
        return block;
    }

    @Test
    void aVoidBlockIsServedButNeverCommittedAndLosesItsSlotToTheNextEpoch() {
        Block last = put(0, 9, GENESIS);
        Block empty = put(0, 12, last);
        Block next = put(1, 12, last);
        Block onVoid = put(1, 13, empty);

        for (Block refused : List.of(empty, onVoid)) {
            assertThatIllegalStateException()
                    .isThrownBy(() -> chain.commit(refused.id()))
                    .withMessageContaining("void");
        }
        assertThatIllegalStateException().isThrownBy(() -> chain.beginAt(empty.header()));
        chain.commit(last.id());
        assertThat(chain.get(empty.id())).isEqualTo(empty);
        assertThat(chain.committed(12)).isNull();

        chain.commit(next.id());
        assertThat(chain.committed(12)).isEqualTo(next);
        assertThat(chain.get(empty.id())).isNull();
    }

    @Test
    void eachLastBlockKeepsItsProofAndTheLatestHandoverStays() {
        for (long slot : new long[] {7, 9, 12, 15, 32, 36, 37}) {
            chain.proofs().putFinality(slot, Pieces.of(new byte[] {(byte) slot}));
            reopen();
        }
        chain.proofs().putHandover(1, new byte[] {1});
        chain.proofs().putHandover(0, new byte[] {0});
        reopen();

        assertThat(List.of(1, 9, 12, 36))
                .map(slot -> (int) chain.proofs().finalityAtOrAfter(slot).proof()[0])
                .containsExactly(9, 9, 32, 37);
        assertThat(chain.proofs().handover().epoch()).isEqualTo(1);
        assertThat(chain.proofs().handover().proof()).containsExactly(1);
    }

    @Test
    void evidenceIsKeptByEpochAndBoundedOverAll() {
        EvidenceLog log = chain.evidence();
        for (long epoch = 0; epoch <= EvidenceLog.MOST_LATER_EPOCHS + 2; epoch++) {
            assertThat(log.put(epoch, 2, 5, new byte[] {(byte) epoch})).isTrue();
        }
        assertThat(log.put(7, 2, 5, new byte[] {0})).isFalse();
        assertThat(log.against(7, 2))
                .singleElement()
                .satisfies(entry -> assertThat(entry.evidence()).containsExactly(7));
        assertThat(log.inEpoch(7, 9)).hasSize(1);
        assertThat(log.list(3)).map(EvidenceLog.Entry::epoch).containsExactly(0L, 3L, 4L);
    }

    @Test
    void aChainBeginsAtASnapshotsBlockAndGoesOn() {
        Block old = put(0, 1, GENESIS);
        chain.commit(old.id());
        Block base = block(2, 20, block(2, 19, old));
        Block rival = put(2, 20, old);
        Block next = put(2, 22, base);

        chain.beginAt(base.header());
        reopen();
        assertThat(chain.tipHeader()).isEqualTo(base.header());
        assertThat(chain.firstSlot()).isEqualTo(21);
        assertThat(chain.committed(20)).isNull();
        assertThat(chain.contains(rival.id())).isFalse();

        chain.commit(old.id());
        chain.commit(next.id());
        assertThat(chain.nextCommitted(20)).isEqualTo(next);
        assertThat(chain.nextCommitted(1))
                .as("a state that ends in the gap cannot go on")
                .isNull();
        assertThatIllegalStateException()
                .isThrownBy(() -> chain.beginAt(block(2, 21, base).header()));
    }

    @Test
    void pruningDropsWhatLiesBelowASlotButNeverTheTip() {
        Block two = put(0, 2, GENESIS);
        Block nine = put(0, 9, two);
        Block twelve = put(1, 12, nine);
        chain.proofs().putFinality(9, Pieces.of(new byte[] {9}));
        chain.proofs().putFinality(12, Pieces.of(new byte[] {12}));
        chain.executed().putStateHash(2, NETWORK);
        chain.commit(twelve.id());

        chain.pruneBelow(9);
        assertThat(chain.firstSlot()).isEqualTo(3);
        assertThat(chain.get(two.id())).isNull();
        assertThat(chain.executed().stateHash(2)).isNull();
        assertThat(chain.nextCommitted(2)).isEqualTo(nine);

        chain.pruneBelow(99);
        chain.pruneBelow(1);
        chain.reclaim();
        reopen();
        assertThat(chain.firstSlot()).isEqualTo(10);
        assertThat(chain.committed(12)).isEqualTo(twelve);
        assertThat(chain.proofs().finalityAtOrAfter(0).slot()).isEqualTo(12);
    }
}
