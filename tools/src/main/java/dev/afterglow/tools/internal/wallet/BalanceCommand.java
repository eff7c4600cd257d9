package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.ledger.accounts.Address;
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
    void run(Client node) throws IOException {
        Address address = AccountNames.address(account);
        long balance = node.balance(address);
        if (json) {
            Json.print(
                    out(),
                    Json.object()
                            .put("address", address.toString())
                            .put("balance", balance)
                            .put("nonce", node.nonce(address)));
        } else {
            out().println(balance);
        }
    }
}
