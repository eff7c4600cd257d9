package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.TransactionStatus;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;

/** Signs transfers from the first development accounts, and hands them straight to a node in this JVM. */
final class Transfers {
    static final int SENDERS = 8;

    private static final int MOST_WAITING = 256;

    private final Node node;
    private final IntFunction<Address> recipients;
    private final Random random = new Random(1);
    private final Queue<CompletableFuture<TransactionStatus>> waiting = new ArrayDeque<>();
    private long sent;

    /** Takes what turns any number from 0 up into a recipient. */
    Transfers(Node node, IntFunction<Address> recipients) {
        this.node = node;
        this.recipients = recipients;
    }

    /** Sends up to so many a slot until the chain has reached a slot, and returns once all have succeeded. */
    void runTo(long lastSlot, int perSlot) throws Exception {
        long firstSlot = node.chain().tip().slot();
        long before = sent;
        for (long slot = firstSlot; slot < lastSlot; slot = node.chain().tip().slot()) {
            assertThat(node.failure()).isNotDone();
            // A few slots ahead, so that no block waits for the signer.
            if (sent - before < perSlot * (slot - firstSlot + 3)) {
                send();
            } else {
                LockSupport.parkNanos(500_000);
            }
            settleDownTo(MOST_WAITING);
        }
        settleDownTo(0);
    }

    /** Returns the transfer's id. */
    Hash send() {
        Transfer transfer = new Transfer(recipients.apply(random.nextInt(Integer.MAX_VALUE)), 1, sent / SENDERS);
        byte[] signed = DevelopmentAccounts.key((int) (sent++ % SENDERS))
                .sign(node.chain().network().toBytes(), transfer);
        waiting.add(node.mempool().submit(signed).thenCompose(admission -> {
            assertThat(admission).isInstanceOf(Admission.Accepted.class);
            return ((Admission.Accepted) admission).outcome();
        }));
        return Block.idOf(signed);
    }

    void settleDownTo(int most) throws Exception {
        while (waiting.size() > most) {
            TransactionStatus status = waiting.remove().get(Networks.PATIENCE.toSeconds(), TimeUnit.SECONDS);
            assertThat(status.stage()).as("%s", status).isEqualTo(TransactionStatus.Stage.FINALIZED);
        }
    }

    long sent() {
        return sent;
    }
}
