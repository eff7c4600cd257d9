package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.TransactionStatus;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.Terminal;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import picocli.CommandLine.Option;

/** A command that asks a node. */
abstract class ClientCommand extends Subcommand {
    @Option(names = "--rpc", paramLabel = "URL", description = "The node to ask (default: http://127.0.0.1:7401).")
    String rpc = "http://127.0.0.1:7401";

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    abstract void run(Client node) throws IOException, InterruptedException;

    @Override
    protected final void run() throws IOException, InterruptedException {
        run(client());
    }

    /** Prints a transaction that was finalized, with these lines before it, and fails the command for any other. */
    final void report(TransactionStatus status, String... lines) {
        if (status.stage() == TransactionStatus.Stage.PENDING) {
            throw new RunFailedException("not final yet, but it may still go through; " + howToLookUp(status.id()));
        }
        if (!status.succeeded()) {
            String outcome = status.stage() == TransactionStatus.Stage.FAILED ? "failed" : "was dropped";
            throw new RunFailedException("transaction " + status.id() + " " + outcome + ": " + status.error());
        }
        long slot = status.slot().orElseThrow();
        double millis = (double) status.waited().toNanos() / 1e6;
        if (json) {
            ObjectNode result = Json.object()
                    .put("id", status.id())
                    .put("status", StrictJson.label(status.stage()))
                    .put("slot", slot)
                    .set("latency_ms", Json.measured(millis));
            Json.print(out(), Receipts.addTo(result, status.result(), status.events()));
            return;
        }
        for (String line : lines) out().println(Terminal.printable(line));
        out().println("Finalized in slot " + slot + " after " + TextTable.number(millis, 0) + " ms");
        out().println("Transaction " + status.id());
    }

    final String howToLookUp(String id) {
        return "see 'afterglow status --rpc " + rpc + " " + id + "'";
    }

    private Client client() {
        try {
            return Client.of(rpc);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }
}
