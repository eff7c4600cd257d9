package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.LightClient;
import dev.afterglow.consensus.client.NodeStatus;
import dev.afterglow.consensus.client.Proven;
import dev.afterglow.ledger.accounts.Account;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Prints an account's finalized balance. */
@Command(
        name = "balance",
        description = "Print an account's finalized balance.",
        footer = {
            "  afterglow balance dev1",
            "  afterglow balance alice.key --rpc http://127.0.0.1:7403",
            "  afterglow balance dev1 --genesis demo/genesis.json"
        })
public final class BalanceCommand extends ClientCommand {
    @Parameters(paramLabel = "ACCOUNT", description = AccountNames.ANY)
    String account = "";

    @Mixin
    ProofOption proof = new ProofOption();

    @Override
    void run(Client node) throws IOException {
        Address address = AccountNames.address(account);
        Optional<LightClient> doubter = proof.lightClient(node);
        if (doubter.isPresent()) {
            showProven(address, doubter.get().value(address.bytes()), node);
        } else if (json) {
            Json.print(out(), toJson(address, new Account(node.balance(address), node.nonce(address))));
        } else {
            out().println(node.balance(address));
        }
    }

    private void showProven(Address address, Proven<Optional<byte[]>> proven, Client node) throws IOException {
        // Any other application's state lacks the key too, which would pass for a balance of 0.
        NodeStatus status = node.status();
        if (!status.hasAccounts())
            throw new RunFailedException("the application " + status.application() + " has no accounts");
        Account found;
        try {
            found = Account.decode(proven.answer().orElse(null));
        } catch (IllegalArgumentException e) {
            throw new RunFailedException("the proven value is " + e.getMessage(), e);
        }
        if (json) {
            Json.print(out(), ProofOption.addTo(toJson(address, found), proven));
        } else {
            out().println(found.balance());
            err().println("Proven " + ProofOption.describe(proven) + ".");
        }
    }

    private static ObjectNode toJson(Address address, Account found) {
        return Json.object()
                .put("address", address.toString())
                .put("balance", found.balance())
                .put("nonce", found.nonce());
    }
}
