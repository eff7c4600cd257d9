package dev.afterglow.consensus.node.internal.execution;

/** This node's state is not the one that more than 40% of the stake has. The message is for the operator. */
public final class DivergedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    DivergedException(String message) {
        super(message);
    }
}
