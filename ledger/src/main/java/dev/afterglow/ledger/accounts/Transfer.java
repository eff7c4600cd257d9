package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import java.nio.charset.StandardCharsets;

/**
 * A payment, as its sender signs it.
 *
 * @param amount at least 1
 * @param nonce the place among the sender's transactions, from 0
 * @param memo any text of up to {@link #MAX_MEMO_BYTES} bytes of UTF-8
 */
public record Transfer(Address to, long amount, long nonce, String memo) {
    /** The longest memo. */
    public static final int MAX_MEMO_BYTES = 256;

    /** Throws {@link IllegalArgumentException} for an amount, a nonce or a memo outside its range. */
    public Transfer {
        if (amount < 1) {
            throw new IllegalArgumentException("the amount must be at least 1, not " + amount);
        }
        if (nonce < 0) {
            throw new IllegalArgumentException("the nonce must not be negative: " + nonce);
        }
        if (memo.getBytes(StandardCharsets.UTF_8).length > MAX_MEMO_BYTES) {
            throw new IllegalArgumentException("a memo has at most " + MAX_MEMO_BYTES + " bytes");
        }
    }

    /** Makes a transfer without a memo. */
    public Transfer(Address to, long amount, long nonce) {
        this(to, amount, nonce, "");
    }

    static Transfer read(ByteReader in) {
        return new Transfer(
                new Address(in.bytes(Address.BYTES)),
                in.varint(),
                in.varint(),
                new String(in.sized(MAX_MEMO_BYTES), StandardCharsets.UTF_8));
    }

    void write(ByteWriter out) {
        out.bytes(to.bytes()).varint(amount).varint(nonce).sized(memo.getBytes(StandardCharsets.UTF_8));
    }
}
