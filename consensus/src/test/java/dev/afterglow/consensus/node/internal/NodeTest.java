package dev.afterglow.consensus.node.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.driver.RefusalException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeTest {
    @TempDir
    Path folder;

    @Test
    void nodesAgreeAcrossKeyBatchesAndEachProvesItsChain() throws Exception {
        try (TestNetwork network = new TestNetwork(folder, 4)) {
            network.startAll();
            network.awaitCommitted(40);
            List<BlockHeader> chain = network.node(0).chain().committedHeaders(0, 40, 100);
            for (int validator = 0; validator < 4; validator++) {
                ChainStore store = network.node(validator).chain();
                assertThat(store.committedHeaders(0, 40, 100)).isEqualTo(chain);
                FinalityProof proof =
                        ByteReader.parse(store.proofs().finalityAtOrAfter(40).proof(), FinalityProof::read);
                assertThat(network.genesis()
                                .proofChecker(0, network.genesis().roster())
                                .checkFinality(proof))
                        .isIn(Finality.FAST, Finality.SLOW);
            }
        }
    }

    @Test
    void aNodeAwayLongerThanItsKeysLastCatchesUpAndIsNeededAgain() throws Exception {
        try (TestNetwork network = new TestNetwork(folder, 3)) {
            network.startAll();
            network.awaitCommitted(4);
            long left = network.node(2).horizon();
            network.stop(2);
            network.awaitCommitted(left + Parameters.LOOK_AHEAD + 8);
            network.stop(1);
            long stalled = network.node(0).horizon();
            network.start(2);
            network.awaitCommitted(stalled + 8);
            assertThat(network.node(2).chain().committedHeaders(0, stalled, 1000))
                    .isEqualTo(network.node(0).chain().committedHeaders(0, stalled, 1000));
        }
    }

    @Test
    void aMissingJournalIsNeverReplaced() throws Exception {
        try (TestNetwork network = new TestNetwork(folder, 1)) {
            Files.move(network.home(0).resolve(Node.JOURNAL_FOLDER), folder.resolve("lost"));
            assertThatThrownBy(() -> network.start(0))
                    .isInstanceOf(RefusalException.class)
                    .hasMessageContaining("journal");
            assertThat(network.home(0).resolve(Node.JOURNAL_FOLDER)).doesNotExist();
        }
    }

    @Test
    void aRolledBackJournalIsFoundOutAndStaysRefused() throws Exception {
        try (TestNetwork network = new TestNetwork(folder, 3)) {
            network.startAll();
            network.awaitCommitted(6);
            network.stop(2);
            Files.move(network.home(2).resolve(Node.JOURNAL_FOLDER), folder.resolve("newer"));
            Node.createJournal(network.home(2), network.genesis(), 2);

            List<Effect> journaled = Collections.synchronizedList(new ArrayList<>());
            Node node = network.open(2, network.config(2), NodeSeam.NONE);
            node.observe(new NodeObserver() {
                @Override
                public void onEffect(Effect effect, long nanoTime) {
                    if (effect instanceof Effect.Journal) {
                        journaled.add(effect);
                    }
                }
            });
            node.start();
            assertThat(node.failure().get(60, TimeUnit.SECONDS))
                    .isInstanceOf(RefusalException.class)
                    .hasMessageContaining("rolled back");
            assertThat(journaled).isEmpty();
            network.stop(2);
            assertThatThrownBy(() -> network.start(2))
                    .isInstanceOf(RefusalException.class)
                    .hasMessageContaining("rolled back");
        }
    }

    @Test
    void aSecondNodeOnOneHomeIsRefused() throws Exception {
        try (TestNetwork network = new TestNetwork(folder, 1)) {
            network.start(0);
            assertThatThrownBy(() -> network.start(0))
                    .isInstanceOfSatisfying(
                            StoreException.class, e -> assertThat(e.kind()).isEqualTo(StoreException.Kind.IN_USE));
            network.awaitCommitted(2);
        }
    }

    @Test
    void aWinternitzValueThatCannotFitADatagramIsRefused() {
        assertThat(new Genesis.Tuning(Scheme.WOTS, 64, 400, 250, 256, 64).winternitz())
                .isEqualTo(64);
        assertThatThrownBy(() -> new Genesis.Tuning(Scheme.WOTS, 32, 400, 250, 256, 64))
                .hasMessageContaining("datagram");
    }
}
