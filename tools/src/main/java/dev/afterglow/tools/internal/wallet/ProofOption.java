package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.LightClient;
import dev.afterglow.consensus.client.Proven;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.cli.Age;
import dev.afterglow.tools.internal.cli.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that has a command believe nothing but a proof. */
final class ProofOption {
    @Option(
            names = "--genesis",
            paramLabel = "FILE",
            description = "Check the answer by proof against this genesis.json, and exit with 1 if that fails.")
    @Nullable
    Path genesis;

    /** A node may pass off an old proof as its newest, so the age is always shown. */
    static String describe(Proven<?> proven) {
        return "at slot " + proven.slot() + ", " + Age.inWords(proven.age());
    }

    static ObjectNode addTo(ObjectNode json, Proven<?> proven) {
        return json.set(
                "proof",
                Json.object()
                        .put("slot", proven.slot())
                        .put("time", proven.time().toString())
                        .put("age_ms", proven.age().toMillis()));
    }

    /** Returns nothing if the option was not given. */
    Optional<LightClient> lightClient(Client node) {
        try {
            return genesis == null ? Optional.empty() : Optional.of(LightClient.of(node, genesis));
        } catch (IOException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }
}
