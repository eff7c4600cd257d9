package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Shows how a node is doing, or what became of a transaction. */
@Command(
        name = "status",
        description = "Show how a node is doing, or what became of a transaction.",
        footer = {"  afterglow status", "  afterglow status --rpc http://127.0.0.1:7403 --json"})
public final class StatusCommand extends ClientCommand {
    @Parameters(paramLabel = "ID", arity = "0..1", description = "A transaction's id.")
    @Nullable
    String id;

    @Override
    void run(RpcClient node) throws IOException {
        JsonNode status = id == null ? node.call("getStatus") : transaction(node, id);
        if (json) {
            Json.print(out(), status);
        } else {
            (id == null ? describeNode(status) : describeTransaction(status))
                    .alignLeft(1)
                    .print(out());
        }
    }

    private static JsonNode transaction(RpcClient node, String id) throws IOException {
        if (!id.matches("\\p{XDigit}{64}"))
            throw new InputException("a transaction's id is 64 hex digits, not '" + id + "'");
        JsonNode status = node.call("getTransaction", id);
        if (status.isNull()) throw new RunFailedException(node.address() + " knows no transaction " + id);
        return status;
    }

    private static TextTable describeNode(JsonNode status) {
        long validators = number(status.path("validators"));
        return new TextTable()
                .row("Network", status.path("network").asText())
                .row("Validator", status.path("validator").asText() + " of " + validators)
                .row("Keeping up", status.path("healthy").asBoolean() ? "yes" : "no")
                .row("Finalized slot", status.path("slot").asText())
                .row("Executed slot", status.path("appliedSlot").asText())
                .row("State hash", status.path("stateHash").asText())
                .row("Peers", status.path("peers").asText() + " of " + (validators - 1))
                .row("Mempool", TextTable.count(number(status.path("mempool")), "transaction"))
                .row(
                        "Application",
                        status.path("application").asText()
                                + (status.path("faucet").asBoolean() ? ", with a faucet" : ""))
                .row(
                        "Protocol",
                        status.path("scheme").asText() + ", slots of "
                                + status.path("slotMs").asText() + " ms");
    }

    private static TextTable describeTransaction(JsonNode status) {
        TextTable table = new TextTable();
        addFields(table, status, "Status", "Slot", "Error");
        addFields(table, status.path("transfer"), "From", "To", "Amount", "Nonce", "Memo");
        return table;
    }

    private static void addFields(TextTable table, JsonNode object, String... labels) {
        for (String label : labels) {
            String value = object.path(label.toLowerCase(Locale.ROOT)).asText("");
            if (!value.isEmpty()) table.row(label, value);
        }
    }
}
