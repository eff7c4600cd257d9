package dev.afterglow.consensus.node.internal.driver;

/** The node cannot be sure which one-time keys it has used, so it signs nothing. */
public final class RefusalException extends RuntimeException {
    private static final long serialVersionUID = 1;

    RefusalException(String reason) {
        super("refusing to sign: " + reason
                + ". Never restore a journal from a backup; 'afterglow recover' is the safe way back");
    }
}
