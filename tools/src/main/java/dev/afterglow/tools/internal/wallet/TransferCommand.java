package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.Wallet;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.Transfer;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Signs a transfer, sends it and waits for the outcome. */
@Command(
        name = "transfer",
        description = "Send funds, wait until that is final, and print how long it took.",
        footer = {
            "  afterglow transfer --from dev0 --to dev1 --amount 100",
            "  afterglow transfer --from alice.key --to bob.key --amount 25 --memo lunch"
        })
public final class TransferCommand extends SendingCommand {
    @Option(names = "--from", paramLabel = "KEY", required = true, description = SIGNER)
    String from = "";

    @Option(names = "--to", paramLabel = "ACCOUNT", required = true, description = AccountNames.ANY)
    String to = "";

    @Option(names = "--amount", paramLabel = "N", required = true, description = "How much, as a whole number.")
    String amount = "";

    @Option(names = "--memo", paramLabel = "TEXT", description = "A public note of up to 256 bytes.")
    String memo = "";

    @Override
    void run(Client node) throws IOException, InterruptedException {
        Wallet wallet = wallet(node, AccountNames.key(from));
        Transfer draft = draft();
        report(
                settle("transfer", () -> wallet.transfer(draft.to(), draft.amount(), memo)),
                "Sent " + draft.amount() + " from " + wallet.address() + " to " + draft.to());
    }

    /** Finds wrong input before any node is asked. */
    private Transfer draft() {
        try {
            return new Transfer(AccountNames.address(to), Amounts.parse(amount), 0, memo);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }
}
