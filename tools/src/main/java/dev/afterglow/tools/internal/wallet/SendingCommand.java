package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.RpcException;
import dev.afterglow.consensus.client.TransactionStatus;
import dev.afterglow.consensus.client.UnsettledException;
import dev.afterglow.consensus.client.Wallet;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that sends a transaction and waits for its outcome. */
abstract class SendingCommand extends ClientCommand {
    static final String SIGNER = "A key file, or a development account such as dev0.";

    private static final int LONGEST_TIMEOUT_SECONDS = 3_600;

    @Option(
            names = "--nonce",
            paramLabel = "N",
            description = "Of an account's transactions with one nonce, at most one succeeds (default: its next).")
    @Nullable
    Long nonce;

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait (default: 30).")
    int timeoutSeconds = 30;

    interface Sending {
        TransactionStatus run() throws IOException, InterruptedException;
    }

    final Duration timeout() {
        Ranges.require("--timeout", timeoutSeconds, 1, LONGEST_TIMEOUT_SECONDS);
        return Duration.ofSeconds(timeoutSeconds);
    }

    /** Asks the node nothing yet. */
    final Wallet wallet(Client node, WalletKey key) {
        Wallet wallet = new Wallet(node, key).withTimeout(timeout());
        if (nonce == null) return wallet;
        Ranges.require("--nonce", nonce, 0, Long.MAX_VALUE);
        return wallet.withNonce(nonce);
    }

    /** {@code what} names the kind of transaction in a complaint. */
    final TransactionStatus settle(String what, Sending sending) throws IOException, InterruptedException {
        try {
            return sending.run();
        } catch (RpcException e) {
            throw new RunFailedException("the node refused the " + what + ": " + e.getMessage(), e);
        } catch (UnsettledException e) {
            throw new RunFailedException(
                    e.getMessage() + "; " + howToLookUp(e.id()) + ". To try again without paying twice, add --nonce "
                            + e.nonce(),
                    e);
        }
    }
}
