package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.tools.internal.cli.Json;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints an account's finalized balance. */
@Command(
        name = "balance",
        description = "Print an account's finalized balance.",
        footer = {"  afterglow balance dev1", "  afterglow balance alice.key --rpc http://127.0.0.1:7403"})
public final class BalanceCommand extends ClientCommand {
    @Parameters(paramLabel = "ACCOUNT", description = AccountNames.ANY)
    String account = "";

    @Override
    void run(RpcClient node) throws IOException {
        String address = AccountNames.address(account).toString();
        long balance = number(node.call("getBalance", address));
        if (json) {
            Json.print(
                    out(),
                    Json.object()
                            .put("address", address)
                            .put("balance", balance)
                            .put("nonce", number(node.call("getNonce", address))));
        } else {
            out().println(balance);
        }
    }
}
