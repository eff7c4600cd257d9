package dev.afterglow.tools.fuzz;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The manual's test vectors, which hold a true proof of each type from a chain whose set has changed. */
record PublishedProofs(Genesis genesis, JsonNode vectors) {
    static PublishedProofs read(Path scratch) throws IOException {
        JsonNode vectors = StrictJson.read(
                Files.readAllBytes(Path.of(System.getProperty("fuzz.docs", "../docs"), "test-vectors.json")));
        Path genesis = Files.writeString(
                scratch.resolve("genesis.json"),
                vectors.at("/networks/1/genesis").toString());
        return new PublishedProofs(GenesisFile.read(genesis), vectors);
    }

    <T extends Claim> T claim(String name, Class<T> type) {
        return type.cast(ProofJson.read(vectors.get("proofs").get(name)).get(0));
    }
}
