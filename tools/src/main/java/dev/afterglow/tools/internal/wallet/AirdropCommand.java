package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Asks a network's faucet for funds. */
@Command(
        name = "airdrop",
        description = "Take funds from a testnet's faucet, and wait until that is final.",
        footer = {"  afterglow airdrop alice.key", "  afterglow airdrop alice.key 5000"})
public final class AirdropCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "ACCOUNT", description = AccountNames.ANY)
    String account = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "AMOUNT", description = "How much (default: 1000000).")
    String amount = "1000000";

    @Override
    void run(Client node) throws IOException {
        Address to = AccountNames.address(account);
        long units = Amounts.parse(amount);
        // Also opens the connection, so that the time is the network's.
        if (!node.status().hasFaucet()) {
            throw new RunFailedException("this network has no faucet; 'afterglow init --faucet' makes one that has");
        }
        report(node.airdrop(to, units), "Sent " + units + " from the faucet to " + to);
    }
}
