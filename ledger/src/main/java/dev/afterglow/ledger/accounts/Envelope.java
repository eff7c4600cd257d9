package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A transaction that a {@link WalletKey} signed. It holds either a {@link Transfer} or a payload for the application.
 *
 * <p>Its bytes are the format (1 byte), the scheme (1), the start of the network's id (4), the content, the public key,
 * and the signature. It carries its key, so that it can be verified without the state.
 */
public final class Envelope {

    private static final int TRANSFER = 1;
    private static final int PAYLOAD = 2;
    /** Only there to tell a user who picked the wrong network. The signature covers the whole id. */
    private static final int NETWORK_HINT_BYTES = 4;

    private static final byte[] TRANSFER_TAG = "afterglow transfer".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] PAYLOAD_TAG = "afterglow payload".getBytes(StandardCharsets.US_ASCII);

    private final int format;
    private final KeyScheme scheme;
    private final byte[] networkHint;
    private final @Nullable Transfer transfer;
    private final long nonce;
    private final byte[] payload;
    private final byte[] publicKey;
    private final int signedBytes;

    private Envelope(byte[] transaction) {
        ByteReader in = new ByteReader(transaction);
        format = in.u8();
        if (format != TRANSFER && format != PAYLOAD) {
            throw new MalformedException("format version " + format + " is unknown");
        }
        scheme = KeyScheme.read(in);
        networkHint = in.bytes(NETWORK_HINT_BYTES);
        transfer = format == TRANSFER ? Transfer.read(in) : null;
        nonce = transfer != null ? transfer.nonce() : in.varint();
        payload = transfer != null ? new byte[0] : in.sized(Block.MAX_TRANSACTION_BYTES);
        publicKey = in.bytes(scheme.publicKeyBytes());
        signedBytes = transaction.length - in.remaining();
    }

    /**
     * Reads a transaction, without verifying its signature.
     *
     * @throws RefusedException if it is no envelope
     */
    public static Envelope parse(byte[] transaction) {
        try {
            return new Envelope(transaction);
        } catch (MalformedException | IllegalArgumentException e) {
            throw new RefusedException("unreadable: not a transfer or a signed payload (" + e.getMessage() + ")");
        }
    }

    static Envelope verify(byte[] transaction, byte[] network) {
        Envelope envelope = parse(transaction);
        if (!Arrays.equals(envelope.networkHint, Arrays.copyOf(network, NETWORK_HINT_BYTES))) {
            throw new RefusedException("wrong network: the " + envelope.noun() + " was signed for another one");
        }
        byte[] message = digest(envelope.format, network, Arrays.copyOf(transaction, envelope.signedBytes));
        byte[] signature = Arrays.copyOfRange(transaction, envelope.signedBytes, transaction.length);
        if (!envelope.scheme.verify(envelope.publicKey, message, signature)) {
            throw new RefusedException("forged: the signature does not match the " + envelope.noun());
        }
        return envelope;
    }

    static byte[] seal(WalletKey key, byte[] network, Transfer transfer) {
        return seal(key, network, TRANSFER, transfer::write);
    }

    static byte[] seal(WalletKey key, byte[] network, long nonce, byte[] payload) {
        if (nonce < 0) throw new IllegalArgumentException("the nonce must not be negative: " + nonce);
        if (payload.length > key.scheme().maxPayloadBytes()) {
            throw new IllegalArgumentException(key.scheme() + " signs a payload of at most "
                    + key.scheme().maxPayloadBytes() + " bytes, not " + payload.length);
        }
        return seal(key, network, PAYLOAD, out -> out.varint(nonce).sized(payload));
    }

    private static byte[] seal(WalletKey key, byte[] network, int format, Consumer<ByteWriter> content) {
        if (network.length != Hash.BYTES) {
            throw new IllegalArgumentException("a network's id has " + Hash.BYTES + " bytes, not " + network.length);
        }
        ByteWriter out =
                new ByteWriter().u8(format).u8(key.scheme().code()).bytes(Arrays.copyOf(network, NETWORK_HINT_BYTES));
        content.accept(out);
        out.bytes(key.publicKey());
        return out.bytes(key.signDigest(digest(format, network, out.toBytes()))).toBytes();
    }

    /** Returns the address of the key that the transaction carries. */
    public Address sender() {
        return Address.of(scheme, publicKey);
    }

    /** Returns the transaction's place among its sender's, from 0. */
    public long nonce() {
        return nonce;
    }

    /** Returns the transfer, or nothing if the envelope holds a payload. */
    public Optional<Transfer> transfer() {
        return Optional.ofNullable(transfer);
    }

    /** Returns the bytes for the application. A transfer has none. */
    public byte[] payload() {
        return payload.clone();
    }

    private String noun() {
        return transfer == null ? "transaction" : "transfer";
    }

    /** Both schemes hash their message with SHAKE, which is slow in Java, so they get a digest. */
    private static byte[] digest(int format, byte[] network, byte[] signed) {
        return Hash.of(format == TRANSFER ? TRANSFER_TAG : PAYLOAD_TAG, network, signed)
                .toBytes();
    }
}
