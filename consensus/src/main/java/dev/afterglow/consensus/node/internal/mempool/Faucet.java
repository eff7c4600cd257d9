package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Pays airdrops from the development faucet, whose key is public. */
public final class Faucet {
    public static final long MAX_AMOUNT = 1_000_000_000_000L;

    /** Every node signs with the same key, so another may take a nonce first. */
    private static final int ATTEMPTS = 16;

    private final MempoolService mempool;
    private final Hash network;

    Faucet(MempoolService mempool, Hash network) {
        this.mempool = mempool;
        this.network = network;
    }

    static boolean isFundedBy(Map<String, String> settings) {
        return settings.keySet()
                .containsAll(DevelopmentAccounts.settings(0, true).keySet());
    }

    /** Hears each attempt's admission, and completes with the outcome of the last, or with none if that was not accepted. */
    public CompletableFuture<Optional<KnownTransaction>> pay(Address to, long amount, Consumer<Admission> onAttempt) {
        return pay(to, amount, onAttempt, ATTEMPTS);
    }

    private CompletableFuture<Optional<KnownTransaction>> pay(
            Address to, long amount, Consumer<Admission> onAttempt, int attempts) {
        return mempool.submitNext(
                        DevelopmentAccounts.faucetAddress().toString(),
                        nonce -> DevelopmentAccounts.faucet()
                                .sign(network.toBytes(), new Transfer(to, amount, nonce, "airdrop")))
                .thenCompose(admission -> {
                    onAttempt.accept(admission);
                    if (admission instanceof Admission.Accepted accepted) {
                        return accepted.outcome()
                                .thenCompose(status -> attempts > 1 && lostItsNonce(status.error())
                                        ? pay(to, amount, onAttempt, attempts - 1)
                                        : CompletableFuture.completedFuture(Optional.of(status)));
                    }
                    return attempts > 1
                                    && admission instanceof Admission.Refused refused
                                    && lostItsNonce(refused.reason())
                            ? pay(to, amount, onAttempt, attempts - 1)
                            : CompletableFuture.completedFuture(Optional.<KnownTransaction>empty());
                });
    }

    /** Only then can the first transfer never succeed, so that a second does not pay twice. */
    private static boolean lostItsNonce(String reason) {
        return reason.startsWith("replaced") || reason.startsWith("replayed");
    }
}
