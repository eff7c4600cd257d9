package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.client.Answer;
import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.tools.internal.cli.Json;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Asks any application a question. */
@Command(
        name = "query",
        description = "Ask the application, and print its answer: as text if it is text, and else in hex.",
        footer = {"  afterglow query supply", "  afterglow query --hex 636f6c6f72"})
public final class QueryCommand extends ClientCommand {
    @Mixin
    Data data = new Data();

    @Override
    void run(Client node) throws IOException {
        byte[] request = data.read();
        if (json) {
            Answer answer = node.queryWithSlot(request);
            Json.print(
                    out(),
                    Json.object()
                            .put("slot", answer.slot())
                            .put("value", StrictJson.base64(answer.value()))
                            .put("text", Data.asText(answer.value()).orElse(null)));
        } else {
            String answer = data.show(node.query(request));
            out().println(answer.endsWith("\n") ? answer.substring(0, answer.length() - 1) : answer);
        }
    }
}
