package dev.afterglow.consensus.client;

import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Signs for one account, sends through one node, and waits for the outcome. Threads, wallets and processes may share the
 * account: a transaction that loses its nonce to another is signed again with the next.
 *
 * <p>Sending returns a status that is finalized, failed or dropped. It throws {@link RpcException} if the node does not
 * accept the transaction, and {@link UnsettledException} if the outcome is not known in time.
 */
public final class Wallet {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);
    /** Keeps wallets that collided from colliding again. */
    private static final int MOST_PAUSE_MILLIS = 50;

    private final Client client;
    private final WalletKey key;
    private final Duration timeout;
    private final OptionalLong fixedNonce;
    /** Held from asking for a nonce until the mempool has the transaction, so that threads do not collide. */
    private final Object turn;

    /** Makes a wallet that waits up to 30 seconds for each transaction. */
    public Wallet(Client client, WalletKey key) {
        this(client, key, DEFAULT_TIMEOUT, OptionalLong.empty(), new Object());
    }

    private Wallet(Client client, WalletKey key, Duration timeout, OptionalLong fixedNonce, Object turn) {
        this.client = client;
        this.key = key;
        this.timeout = timeout;
        this.fixedNonce = fixedNonce;
        this.turn = turn;
    }

    /** Returns a wallet like this one that waits so long for each transaction. */
    public Wallet withTimeout(Duration limit) {
        return new Wallet(client, key, limit, fixedNonce, turn);
    }

    /** Returns a wallet that signs with this nonce only. Of all transactions with one nonce, at most one succeeds. */
    public Wallet withNonce(long nonce) {
        return new Wallet(client, key, timeout, OptionalLong.of(nonce), turn);
    }

    /** Returns the wallet's account. */
    public Address address() {
        return key.address();
    }

    /** Pays another account. */
    public TransactionStatus transfer(Address to, long amount) throws IOException, InterruptedException {
        return transfer(to, amount, "");
    }

    /** Pays another account, with a public note of up to 256 bytes. */
    public TransactionStatus transfer(Address to, long amount, String memo) throws IOException, InterruptedException {
        return settle((network, nonce) -> key.sign(network, new Transfer(to, amount, nonce, memo)));
    }

    /** Hands a payload to the application. */
    public TransactionStatus send(byte[] payload) throws IOException, InterruptedException {
        return settle((network, nonce) -> key.sign(network, nonce, payload));
    }

    private TransactionStatus settle(Signer signer) throws IOException, InterruptedException {
        Deadline deadline = new Deadline(timeout);
        NodeStatus before = client.status();
        if (!before.hasAccounts()) {
            throw new RpcException(
                    RpcException.UNAVAILABLE, "the application " + before.application() + " has no accounts");
        }
        byte[] network = HexFormat.of().parseHex(before.network());
        while (true) {
            Attempt attempt;
            try {
                synchronized (turn) {
                    long nonce = fixedNonce.isPresent() ? fixedNonce.getAsLong() : client.pendingNonce(address());
                    attempt = new Attempt(nonce, new Delivery(client, signer.sign(network, nonce), deadline));
                    attempt.submit();
                }
            } catch (RpcException e) {
                if (!maySignAgain(String.valueOf(e.getMessage()), deadline)) throw e;
                Thread.sleep(ThreadLocalRandom.current().nextInt(MOST_PAUSE_MILLIS));
                continue;
            }
            TransactionStatus status = attempt.await();
            // A transaction with events paid its fee, so it had its nonce, whatever the application's reason says.
            if (!status.events().isEmpty() || !maySignAgain(status.error(), deadline)) return status;
            if (client.status().firstSlot() > before.appliedSlot() + 1) {
                throw attempt.unsettled("the node has passed over the blocks that could tell the outcome", null);
            }
        }
    }

    /** Only a transaction whose nonce another has taken can be replaced without the risk of paying twice. */
    private boolean maySignAgain(String reason, Deadline deadline) {
        boolean nonceTaken = reason.startsWith("conflict: another transaction of this sender")
                || reason.startsWith("replaced: another transaction of this sender")
                || reason.matches("replayed: nonce \\d+ is used; .*");
        return nonceTaken && fixedNonce.isEmpty() && !deadline.hasPassed();
    }

    private interface Signer {
        byte[] sign(byte[] network, long nonce);
    }

    private record Attempt(long nonce, Delivery delivery) {
        void submit() throws IOException, InterruptedException {
            try {
                delivery.submit();
            } catch (RpcException e) {
                throw e;
            } catch (IOException e) {
                throw unsettled(String.valueOf(e.getMessage()), e);
            }
        }

        TransactionStatus await() throws IOException, InterruptedException {
            TransactionStatus status;
            try {
                status = delivery.await();
            } catch (IOException e) {
                throw unsettled(String.valueOf(e.getMessage()), e);
            }
            if (status.stage() == TransactionStatus.Stage.PENDING) throw unsettled("not final yet", null);
            return status;
        }

        UnsettledException unsettled(String why, @Nullable IOException cause) {
            return new UnsettledException(why, delivery.id(), nonce, cause);
        }
    }
}
