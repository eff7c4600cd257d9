package dev.afterglow.testnet.internal.load;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.stream.LongStream;

/** One account's transfers, in order of nonce. Those that were not signed beforehand are signed when taken. */
final class Stock {
    private final WalletKey key;
    private final Address recipient;
    private final Hash network;
    private final long firstNonce;
    private final Queue<SignedOffer> signed = new ArrayDeque<>();
    private long nextNonce;
    private long signedLate;

    /** A signed transfer, with its id and its bytes as RPC spells them. */
    record SignedOffer(long nonce, String id, Object bytes) {}

    Stock(WalletKey key, Address recipient, Hash network, long firstNonce) {
        this.key = key;
        this.recipient = recipient;
        this.network = network;
        this.firstNonce = firstNonce;
        nextNonce = firstNonce;
    }

    Address sender() {
        return key.address();
    }

    long firstNonce() {
        return firstNonce;
    }

    void signAhead(int count) {
        signed.addAll(LongStream.range(nextNonce, nextNonce + count)
                .parallel()
                .mapToObj(this::sign)
                .toList());
        nextNonce += count;
    }

    SignedOffer take() {
        if (!signed.isEmpty()) return signed.remove();
        signedLate++;
        return sign(nextNonce++);
    }

    long signedLate() {
        return signedLate;
    }

    private SignedOffer sign(long nonce) {
        byte[] bytes = key.sign(network.toBytes(), new Transfer(recipient, 1, nonce));
        return new SignedOffer(nonce, Block.idOf(bytes).toString(), RpcClient.encoded(bytes));
    }
}
