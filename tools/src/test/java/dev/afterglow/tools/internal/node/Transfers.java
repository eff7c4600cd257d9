package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.KnownTransaction;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Signs transfers from a few accounts, and hands them straight to a node in this JVM. */
final class Transfers {
    private static final int SENDERS = 8;

    private static final int MOST_WAITING = 256;

    private final Node node;
    private final List<WalletKey> senders;
    private final IntFunction<Address> recipients;
    private final Random random = new Random(1);
    private final Queue<CompletableFuture<KnownTransaction>> waiting = new ArrayDeque<>();
    private long sent;

    /** Takes what turns any number from 0 up into a recipient. */
    Transfers(Node node, KeyScheme scheme, IntFunction<Address> recipients) {
        this.node = node;
        this.senders = senders(scheme);
        BlockExecutor state = node.execution().executor();
        this.sent = senders.stream()
                .mapToLong(sender -> AccountQueries.number(state.query(AccountQueries.nonce(sender.address()))))
                .sum();
        this.recipients = recipients;
    }

    /** Returns the options of {@code init} that fund the senders of every scheme. */
    static List<String> funds() {
        return Stream.of(KeyScheme.values())
                .flatMap(scheme -> senders(scheme).stream())
                .map(key -> "--fund=" + key.address() + "=" + DevelopmentAccounts.BALANCE)
                .toList();
    }

    private static List<WalletKey> senders(KeyScheme scheme) {
        return IntStream.range(0, SENDERS)
                .mapToObj(number -> scheme == KeyScheme.FALCON_512
                        ? DevelopmentAccounts.key(number)
                        : WalletKey.derive(scheme, new byte[] {(byte) number}))
                .toList();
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
        byte[] signed = senders.get((int) (sent++ % SENDERS))
                .sign(node.chain().network().toBytes(), transfer);
        waiting.add(node.mempool().submit(signed).thenCompose(admission -> {
            assertThat(admission).isInstanceOf(Admission.Accepted.class);
            return ((Admission.Accepted) admission).outcome();
        }));
        return Block.idOf(signed);
    }

    void settleDownTo(int most) throws Exception {
        while (waiting.size() > most) {
            KnownTransaction status = waiting.remove().get(Networks.PATIENCE.toSeconds(), TimeUnit.SECONDS);
            assertThat(status.stage()).as("%s", status).isEqualTo(KnownTransaction.Stage.FINALIZED);
        }
    }

    /** Counts those before a restart too. */
    long sent() {
        return sent;
    }
}
