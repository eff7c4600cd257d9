package dev.afterglow.consensus.node.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.node.internal.driver.NodeKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Real nodes under the schemes that genesis version 2 added. */
class SchemesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"BLS", "NAIVE_FALCON", "ML_DSA_44"})
    void aNodeRestartsCatchesUpAndProvesFinality(VoteScheme scheme) throws Exception {
        try (TestNetwork network = new TestNetwork(folder, 4, tuning(2, scheme), "accounts", Map.of())) {
            network.startAll();
            network.awaitCommitted(2);
            network.stop(3);
            long missed = network.node(0).chain().tip().slot() + 4;
            network.awaitCommitted(missed);
            ChainStore chain = network.start(3).chain();
            network.awaitCommitted(missed + 1);

            FinalityProof proof = ByteReader.parse(
                            chain.proofs().finalityAtOrAfter(missed).proof(), FinalityProof::read)
                    .ofCertified();
            Genesis genesis = GenesisFile.read(
                    Files.writeString(folder.resolve("genesis.json"), GenesisFile.text(network.genesis())));
            ObjectNode json = ProofJson.write(new Claim.Final(
                    chain.network(),
                    new Claim.Epoch(0, genesis.roster(), List.of()),
                    proof.block(),
                    List.of(chain.header(proof.block())),
                    proof.messages(),
                    proof.certificates()));

            assertThat(genesis).isEqualTo(network.genesis());
            assertThat(check(genesis, json))
                    .contains("is final in slot " + proof.block().slot());
            if (scheme.baseline() != null) {
                ArrayNode signers = (ArrayNode) json.at("/certificates/0/signers");
                ((ObjectNode) json.at("/certificates/0")).put("signature", "AAAA");
                assertThat(check(genesis, json)).startsWith("wrong signer or signature");
                signers.removeAll().add(0).add(1);
                assertThat(check(genesis, json)).startsWith("too little stake");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"BLS", "NAIVE_FALCON", "ML_DSA_44"})
    void versionOneDoesNotHaveThem(VoteScheme scheme) {
        assertThatThrownBy(() -> tuning(1, scheme)).hasMessage(scheme + " needs genesis version 2");
    }

    @ParameterizedTest
    @EnumSource
    void theShredsOfAFullSliceFitADatagram(VoteScheme scheme) {
        Identity identity = Identity.random();
        Genesis genesis =
                Genesis.of(ValidatorSet.equal(1), List.of(identity), 1, tuning(2, scheme), "accounts", Map.of());
        BlockId parent = new BlockId(ByteReader.MAX_SLOT, Hash.ZERO);
        Keys keys = NodeKeys.of(genesis, 0, genesis.roster(), identity, 1);
        Slice slice = Slice.unsigned(1, 1, true, parent, new byte[keys.sliceContentBytes()]);
        byte[] signature = keys.sign(slice.statement());

        for (Shred shred : new ShredCoder().encode(slice.withSignature(signature))) {
            assertThat(shred.data().length).isLessThanOrEqualTo(Shred.MAX_DATA_BYTES);
        }
    }

    private static Genesis.Tuning tuning(int version, VoteScheme scheme) {
        return new Genesis.Tuning(version, scheme, 64, 50, 100, 16, 2);
    }

    private static String check(Genesis genesis, JsonNode json) {
        return new ClaimChecker(genesis).check(ProofJson.read(json).get(0)).text();
    }
}
