package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.client.RpcException;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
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
public final class TransferCommand extends ClientCommand {
    private static final int LONGEST_TIMEOUT_SECONDS = 3_600;
    private static final long LONGEST_CALL_MILLIS = 30_000;
    private static final long RETRY_MILLIS = 200;

    @Option(
            names = "--from",
            paramLabel = "KEY",
            required = true,
            description = "A key file, or a development account such as dev0.")
    String from = "";

    @Option(names = "--to", paramLabel = "ACCOUNT", required = true, description = AccountNames.ANY)
    String to = "";

    @Option(names = "--amount", paramLabel = "N", required = true, description = "How much, as a whole number.")
    String amount = "";

    @Option(names = "--memo", paramLabel = "TEXT", description = "A public note of up to 256 bytes.")
    String memo = "";

    @Option(
            names = "--nonce",
            paramLabel = "N",
            description = "Of all transfers with one nonce, at most one succeeds (default: the account's next).")
    @Nullable
    Long nonce;

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait (default: 30).")
    int timeoutSeconds = 30;

    @Override
    void run(RpcClient node) throws IOException, InterruptedException {
        Ranges.require("--timeout", timeoutSeconds, 1, LONGEST_TIMEOUT_SECONDS);
        WalletKey key = AccountNames.key(from);
        Transfer draft = draft();
        Hash network = network(node);
        long next = nonce != null
                ? nonce
                : number(node.call("getNonce", key.address().toString()));
        byte[] transaction = key.sign(network.toBytes(), new Transfer(draft.to(), draft.amount(), next, memo));
        String repeat = ". To try again without paying twice, add --nonce " + next;
        long start = System.nanoTime();
        JsonNode status;
        try {
            status = send(node, transaction, start + TimeUnit.SECONDS.toNanos(timeoutSeconds));
        } catch (RpcException e) {
            throw new RunFailedException("the node refused the transfer: " + e.getMessage(), e);
        } catch (IOException e) {
            throw new RunFailedException(
                    e.getMessage() + ". Transaction " + Block.idOf(transaction) + " may still go through" + repeat, e);
        }
        report(
                status,
                "Sent " + draft.amount() + " from " + key.address() + " to " + draft.to(),
                System.nanoTime() - start,
                repeat);
    }

    /** Finds wrong input before any node is asked. */
    private Transfer draft() {
        try {
            return new Transfer(
                    AccountNames.address(to), Amounts.parse(amount), Objects.requireNonNullElse(nonce, 0L), memo);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }

    private static Hash network(RpcClient node) throws IOException {
        String id = node.call("getStatus").path("network").asText();
        if (!id.matches("\\p{XDigit}{64}")) throw new RunFailedException(node.address() + " does not name its network");
        return Hash.fromHex(id);
    }

    /** The same bytes succeed at most once, so sending them again is how to wait longer. */
    private static JsonNode send(RpcClient node, byte[] transaction, long deadline)
            throws IOException, InterruptedException {
        while (true) {
            long left = Math.max(1, TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime()));
            try {
                JsonNode status = node.call(
                        "sendTransaction",
                        transaction,
                        Map.of("wait", true, "timeoutMs", Math.min(left, LONGEST_CALL_MILLIS)));
                if (left <= LONGEST_CALL_MILLIS
                        || !status.path("status").asText().equals("pending")) return status;
            } catch (RpcException e) {
                if (e.code() != RpcException.MEMPOOL_FULL || left <= RETRY_MILLIS) throw e;
            }
            Thread.sleep(RETRY_MILLIS);
        }
    }
}
