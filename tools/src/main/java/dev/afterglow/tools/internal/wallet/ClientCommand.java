package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.client.RpcClient;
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

    abstract void run(RpcClient node) throws IOException, InterruptedException;

    @Override
    protected final void run() throws IOException, InterruptedException {
        run(RpcClient.of(rpc));
    }

    /** Prints a payment that was finalized, and fails the command for any other. */
    final void report(JsonNode status, String payment, long nanos, String ifPending) {
        String id = status.path("id").asText();
        String outcome = status.path("status").asText();
        if (outcome.equals("pending")) {
            throw new RunFailedException("not final yet, but it may still go through; see 'afterglow status --rpc "
                    + rpc + " " + id + "'" + ifPending);
        }
        if (!outcome.equals("finalized")) {
            throw new RunFailedException(
                    "transaction " + id + " " + (outcome.equals("failed") ? "failed" : "was " + outcome) + ": "
                            + status.path("error").asText());
        }
        long slot = status.path("slot").asLong();
        if (json) {
            Json.print(
                    out(),
                    Json.object()
                            .put("id", id)
                            .put("status", outcome)
                            .put("slot", slot)
                            .set("latency_ms", Json.measured(nanos / 1e6)));
        } else {
            out().println(payment);
            out().println("Finalized in slot " + slot + " after " + TextTable.number(nanos / 1e6, 0) + " ms");
            out().println(Terminal.printable("Transaction " + id));
        }
    }

    /** Never takes a reply that is no number for zero. */
    static long number(JsonNode result) {
        if (!result.isIntegralNumber() || !result.canConvertToLong())
            throw new RunFailedException("the node's answer is not a whole number");
        return result.longValue();
    }
}
