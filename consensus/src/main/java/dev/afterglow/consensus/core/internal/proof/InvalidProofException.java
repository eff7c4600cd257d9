package dev.afterglow.consensus.core.internal.proof;

/** A proof or piece of evidence that does not hold. The message says why. */
public final class InvalidProofException extends Exception {
    private static final long serialVersionUID = 1;

    public InvalidProofException(String reason) {
        super(reason, null, false, false);
    }
}
