package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.driver.RefusalException;

/** A node cannot start, or has stopped. The message is fit for the user. */
public final class NodeFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    NodeFailure(String message) {
        super(message);
    }

    NodeFailure(String message, Throwable cause) {
        super(message, cause);
    }

    static String describe(Throwable cause) {
        if (cause instanceof RefusalException) return "it refuses to sign: " + cause.getMessage();
        boolean ours = cause.getClass().getName().startsWith("dev.afterglow.");
        return ours && cause.getMessage() != null ? cause.getMessage() : cause.toString();
    }
}
