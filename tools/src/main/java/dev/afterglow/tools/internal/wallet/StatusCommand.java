package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.LightClient;
import dev.afterglow.consensus.client.Proven;
import dev.afterglow.consensus.client.ProvenReceipt;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import java.io.StringReader;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Shows how a node is doing, or what became of a transaction. */
@Command(
        name = "status",
        description = "Show how a node is doing, or what became of a transaction.",
        footer = {
            "  afterglow status",
            "  afterglow status --rpc http://127.0.0.1:7403 --json",
            "  afterglow status ID --genesis demo/genesis.json"
        })
public final class StatusCommand extends ClientCommand {
    @Parameters(paramLabel = "ID", arity = "0..1", description = "A transaction's id.")
    @Nullable
    String id;

    @Mixin
    ProofOption proof = new ProofOption();

    @Override
    void run(Client node) throws IOException {
        if (id == null) {
            if (proof.genesis != null) throw new InputException("--genesis needs a transaction's id");
            showNode(whole(node, "getStatus"));
            return;
        }
        if (!id.matches("\\p{XDigit}{64}"))
            throw new InputException("a transaction's id is 64 hex digits, not '" + id + "'");
        Optional<LightClient> doubter = proof.lightClient(node);
        if (doubter.isEmpty()) {
            showTransaction(node, id);
            return;
        }
        String unproven = node.address() + " has no proof of transaction " + id + "; it is pending, or unknown there";
        showProven(id, doubter.get().receipt(id).orElseThrow(() -> new RunFailedException(unproven)));
    }

    /** Shows only what the proof covers, which the reason for a failure is not. */
    private void showProven(String id, Proven<ProvenReceipt> proven) {
        ProvenReceipt receipt = proven.answer();
        String status = receipt.succeeded() ? "finalized" : "failed";
        if (json) {
            ObjectNode result = Json.object()
                    .put("id", id.toLowerCase(Locale.ROOT))
                    .put("status", status)
                    .put("slot", receipt.slot())
                    .put("index", receipt.index())
                    .put("spent", receipt.spent());
            Json.print(out(), ProofOption.addTo(Receipts.addTo(result, receipt.result(), receipt.events()), proven));
            return;
        }
        TextTable table = new TextTable()
                .alignLeft(1)
                .row("Status", status + (receipt.spent() ? "" : ", but it may have been sent again since"))
                .row("Slot", receipt.slot());
        Receipts.addTo(table, receipt.result(), receipt.events())
                .row("Proven", ProofOption.describe(proven))
                .print(out());
    }

    /** The JSON output is all that the node says, whatever the typed client knows of. */
    private static JsonNode whole(Client node, String method, Object... params) throws IOException {
        return StrictJson.read(new StringReader(node.call(method, params)));
    }

    private void showNode(JsonNode status) {
        if (json) {
            Json.print(out(), status);
            return;
        }
        long validators = number(status.path("validators"));
        boolean follows = status.path("validator").isNull();
        TextTable table = new TextTable()
                .row("Network", status.path("network").asText())
                .row(
                        "Validator",
                        follows
                                ? "no; it follows the " + validators
                                : status.path("validator").asText() + " of " + validators)
                .row("Keeping up", status.path("healthy").asBoolean() ? "yes" : "no");
        addFields(table, status, "Trouble");
        status.path("notices").forEach(notice -> table.row("Notice", notice.asText()));
        addFields(table, status, "Epoch");
        table.row("Finalized slot", status.path("slot").asText())
                .row("Executed slot", status.path("appliedSlot").asText())
                .row("State hash", status.path("stateHash").asText())
                .row(
                        "Peers",
                        status.path("peers").asText()
                                + (follows
                                        ? ""
                                        : " of "
                                                + Math.max(
                                                        validators - 1,
                                                        status.path("peers").asLong())))
                .row("Mempool", TextTable.count(number(status.path("mempool")), "transaction"))
                .row(
                        "Application",
                        status.path("application").asText()
                                + (status.path("faucet").asBoolean() ? ", with a faucet" : ""))
                .row(
                        "Protocol",
                        status.path("scheme").asText() + ", slots of "
                                + status.path("slotMs").asText() + " ms")
                .alignLeft(1)
                .print(out());
    }

    private void showTransaction(Client node, String id) throws IOException {
        JsonNode status = whole(node, "getTransaction", id);
        if (status.isNull()) throw new RunFailedException(node.address() + " knows no transaction " + id);
        if (json) {
            Json.print(out(), status);
            return;
        }
        TextTable table = new TextTable().alignLeft(1);
        addFields(table, status, "Status", "Slot", "Error");
        addFields(table, status.path("transfer"), "From", "To", "Amount", "Nonce", "Memo");
        if (status.has("slot")) {
            node.transaction(id).ifPresent(typed -> Receipts.addTo(table, typed.result(), typed.events()));
        }
        table.print(out());
    }

    private static void addFields(TextTable table, JsonNode object, String... labels) {
        for (String label : labels) {
            String value = object.path(label.toLowerCase(Locale.ROOT)).asText("");
            if (!value.isEmpty()) table.row(label, value);
        }
    }

    /** Never takes a reply that is no number for zero. */
    private static long number(JsonNode result) {
        if (!result.isIntegralNumber() || !result.canConvertToLong())
            throw new RunFailedException("the node's answer is not a whole number");
        return result.longValue();
    }
}
