package dev.afterglow.consensus.client;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A {@link Wallet} does not know what became of a transaction, because the time ran out or the node was lost. */
public final class UnsettledException extends IOException {
    private static final long serialVersionUID = 1;

    private final String id;
    private final long nonce;

    UnsettledException(String why, String id, long nonce, @Nullable Throwable cause) {
        super(why + "; transaction " + id + " may still go through", cause);
        this.id = id;
        this.nonce = nonce;
    }

    /** Returns the transaction's id, for {@link Client#transaction}. */
    public String id() {
        return id;
    }

    /** Returns its nonce. Sending again {@linkplain Wallet#withNonce with it} cannot pay twice. */
    public long nonce() {
        return nonce;
    }
}
