package dev.afterglow.consensus.client;

import dev.afterglow.ledger.internal.chain.Block;
import java.io.IOException;
import java.util.Map;

/** One transaction on its way through one node. The same bytes succeed at most once, so sending them again is how to wait. */
final class Delivery {

    private static final long LONGEST_CALL_MILLIS = 30_000;
    private static final long RETRY_MILLIS = 200;

    private final Client client;
    private final byte[] transaction;
    private final String id;
    private final Deadline deadline;
    private final long startNanos = System.nanoTime();

    Delivery(Client client, byte[] transaction, Deadline deadline) {
        this.client = client;
        this.transaction = transaction;
        this.id = Block.idOf(transaction).toString();
        this.deadline = deadline;
    }

    String id() {
        return id;
    }

    /** Returns once the node has accepted the transaction. After an {@link RpcException} it never has. */
    void submit() throws IOException, InterruptedException {
        while (true) {
            try {
                client.submit(transaction);
                return;
            } catch (RpcException e) {
                if (!isBusy(e) || deadline.millisLeft() <= RETRY_MILLIS) throw e;
            }
            Thread.sleep(RETRY_MILLIS);
        }
    }

    /** Follows {@link #submit}. Returns the outcome, or a pending status once the time has run out. */
    TransactionStatus await() throws IOException, InterruptedException {
        while (true) {
            TransactionStatus status = sendAgain();
            if (status.stage() != TransactionStatus.Stage.PENDING || deadline.hasPassed()) {
                return status.waitedSince(startNanos);
            }
            Thread.sleep(Math.min(RETRY_MILLIS, deadline.millisLeft()));
        }
    }

    private TransactionStatus sendAgain() throws IOException {
        long millis = Math.min(deadline.millisLeft(), LONGEST_CALL_MILLIS);
        try {
            return client.ask(
                    Results::transaction, "sendTransaction", transaction, Map.of("wait", true, "timeoutMs", millis));
        } catch (RpcException e) {
            if (!isBusy(e) && e.code() != RpcException.REFUSED) throw e;
            // The transaction may be refused just because it has run meanwhile.
            // If the node does not know, it has restarted, and a leader may still hold the transaction.
            return client.transaction(id).orElseGet(() -> TransactionStatus.pending(id));
        }
    }

    private static boolean isBusy(RpcException refusal) {
        return refusal.code() == RpcException.MEMPOOL_FULL || refusal.code() == RpcException.OVER_LIMIT;
    }
}
