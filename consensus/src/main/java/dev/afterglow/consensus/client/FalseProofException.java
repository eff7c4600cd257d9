package dev.afterglow.consensus.client;

import java.io.IOException;

/** A node answered with a proof that does not hold, or that answers another question. The message says what is wrong. */
public final class FalseProofException extends IOException {
    private static final long serialVersionUID = 1;

    FalseProofException(String message) {
        super(message);
    }
}
