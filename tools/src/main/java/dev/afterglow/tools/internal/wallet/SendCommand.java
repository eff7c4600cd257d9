package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.RpcException;
import dev.afterglow.consensus.client.TransactionStatus;
import dev.afterglow.consensus.client.Wallet;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Sends any application a transaction, or a payload that it signs first. */
@Command(
        name = "send",
        description = "Send the application a transaction, wait until it is final, and print its result and events.",
        footer = {
            "  afterglow send color=blue",
            "  afterglow send --from alice.key 'settle 1'",
            "  afterglow send --hex @transaction.txt"
        })
public final class SendCommand extends SendingCommand {
    @Option(
            names = "--from",
            paramLabel = "KEY",
            description = "Sign DATA as a payload, for an application on the accounts kit. " + SIGNER)
    @Nullable
    String from;

    @Mixin
    Data data = new Data();

    @Override
    void run(Client node) throws IOException, InterruptedException {
        byte[] bytes = data.read();
        TransactionStatus status =
                from == null ? sendAsItIs(node, bytes) : sendSigned(node, AccountNames.key(from), bytes);
        List<String> lines = new ArrayList<>();
        if (status.result().length > 0) lines.add("Result: " + data.show(status.result()));
        status.events().forEach(event -> lines.add("Event: " + Receipts.describe(event)));
        report(status, lines.toArray(String[]::new));
    }

    private TransactionStatus sendSigned(Client node, WalletKey key, byte[] payload)
            throws IOException, InterruptedException {
        int most = key.scheme().maxPayloadBytes();
        if (payload.length > most) {
            throw new InputException(
                    key.scheme() + " signs a payload of at most " + most + " bytes, not " + payload.length);
        }
        Wallet wallet = wallet(node, key);
        return settle("transaction", () -> wallet.send(payload));
    }

    private TransactionStatus sendAsItIs(Client node, byte[] transaction) throws IOException, InterruptedException {
        if (nonce != null) throw new InputException("--nonce needs --from");
        if (transaction.length == 0) throw new InputException("a transaction must not be empty");
        Duration timeout = timeout();
        // Also opens the connection, so that the time is the network's.
        boolean wantsSignatures = node.status().hasAccounts();
        try {
            return node.send(transaction, timeout);
        } catch (RpcException e) {
            String reason = String.valueOf(e.getMessage());
            String hint = wantsSignatures && reason.startsWith("unreadable") ? "; to sign it, add --from KEY" : "";
            throw new RunFailedException("the node refused the transaction: " + reason + hint, e);
        }
    }
}
