package dev.afterglow.consensus.node.internal.proof;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the published test vectors to the code. With {@code -Dvectors.rewrite=true} it writes them anew. */
class VectorsTest {
    private static final Path FILE = Path.of("../docs/test-vectors.json");
    private static final ObjectMapper JSON = new ObjectMapper();

    private static JsonNode published;
    private static JsonNode workedOut;
    private static Genesis genesis;

    @BeforeAll
    static void workOut(@TempDir Path folder) throws IOException {
        DefaultIndenter indenter = new DefaultIndenter(" ", "\n");
        String text = JSON.writer(
                        new DefaultPrettyPrinter().withArrayIndenter(indenter).withObjectIndenter(indenter))
                .writeValueAsString(new Vectors(JSON.readTree(FILE.toFile())).all());
        if (Boolean.getBoolean("vectors.rewrite")) {
            Files.writeString(FILE, text + "\n");
        }
        published = JSON.readTree(FILE.toFile());
        workedOut = JSON.readTree(text);
        genesis = GenesisFile.read(Files.writeString(
                folder.resolve("genesis.json"),
                published.at("/networks/1/genesis").toString()));
    }

    private static ClaimChecker.Finding check(JsonNode proof) {
        return new ClaimChecker(genesis).check(ProofJson.read(proof).get(0));
    }

    @Test
    void theCodeGivesThePublishedBytes() {
        assertThat(published.size()).isEqualTo(workedOut.size());
        assertThat(workedOut
                        .propertyStream()
                        .filter(section -> !section.getValue().equals(published.get(section.getKey())))
                        .map(Map.Entry::getKey))
                .as("the sections that differ")
                .isEmpty();
    }

    @Test
    void thePublishedProofsHoldAndTheirChangedCopiesDoNot() {
        assertThat(published.get("proofs").valueStream().map(VectorsTest::check))
                .hasSize(9)
                .allMatch(ClaimChecker.Finding::holds);
        assertThat(published.get("refused")).isNotEmpty().allSatisfy(change -> {
            JsonNode proof =
                    published.get("proofs").get(change.get("proof").asText()).deepCopy();
            JsonPointer at = JsonPointer.compile(change.get("at").asText());
            ((ObjectNode) proof.at(at.head())).set(at.last().getMatchingProperty(), change.get("put"));

            assertThat(check(proof).text()).startsWith(change.get("reason").asText());
        });
    }

    /** The revision is the one input that the genesis file does not show. */
    @Test
    void theManualsRecipeGivesTheNetworkId() throws IOException {
        Matcher recipe = Pattern.compile("H\\(\"afterglow genesis\", byte\\(2\\), byte\\((\\d+)\\)")
                .matcher(Files.readString(Path.of("../docs/checkpoints.md")));
        assertThat(recipe.find()).isTrue();
        JsonNode file = published.at("/networks/1/genesis");
        ByteWriter out = new ByteWriter().bytes(text("afterglow genesis")).u8(2).u8(Integer.parseInt(recipe.group(1)));
        out.hash(genesis.roster().hash());
        Stream.of("time_ms", "clock_tolerance_ms", "checkpoint_slots", "epoch_slots")
                .forEach(name -> out.varint(file.at("/chain/" + name).asLong()));
        out.bytes(ByteBuffer.allocate(Long.BYTES)
                .putLong(file.get("schedule_seed").asLong())
                .array());
        out.sized(text(file.at("/protocol/scheme").asText()));
        Stream.of("winternitz", "slot_ms", "delta_ms", "batch_slots", "max_slices")
                .forEach(name -> out.varint(file.at("/protocol/" + name).asLong()));
        out.sized(text(genesis.application()))
                .varint(genesis.applicationSettings().size());
        genesis.applicationSettings()
                .forEach((name, value) -> out.sized(text(name)).sized(text(value)));

        assertThat(Hash.of(out.toBytes())).isEqualTo(genesis.networkId());
    }

    private static byte[] text(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
