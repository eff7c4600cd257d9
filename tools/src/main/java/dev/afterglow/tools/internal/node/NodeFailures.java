package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.SafetyViolation;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.RefusalException;
import dev.afterglow.consensus.node.internal.execution.DivergedException;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.util.concurrent.CompletionException;

/** Sorts what can stop a node into wrong input and failed runs, and adds what the operator can do. */
public final class NodeFailures {
    private static final String REFETCH = ". Move the folder '" + Node.LEDGER_FOLDER
            + "' aside, and the node fetches the chain from its peers; leave '" + Node.JOURNAL_FOLDER + "' as it is";

    private NodeFailures() {}

    /** Returns the exception to end the command with. A cause that no operator is expected to meet stays as it is. */
    public static RuntimeException explain(Throwable cause) {
        String message = String.valueOf(cause.getMessage());
        if (cause instanceof StoreException store) return explain(store, message);
        if (cause instanceof RefusalException
                || cause instanceof DivergedException
                || cause instanceof ApplicationException) return new RunFailedException(message, cause);
        if (cause instanceof SafetyViolation) {
            return new RunFailedException(
                    message + ", which takes misbehaviour by 20% of stake or more; keep this home as it is", cause);
        }
        if (cause.getCause() instanceof InvalidProofException) return new RunFailedException(message + REFETCH, cause);
        if (cause instanceof MalformedException)
            return new RunFailedException("a stored record is damaged: " + message + REFETCH, cause);
        return cause instanceof RuntimeException unchecked ? unchecked : new CompletionException(cause);
    }

    private static RuntimeException explain(StoreException cause, String message) {
        return switch (cause.kind()) {
            case IN_USE -> new InputException(message + "; a home takes one node at a time", cause);
            case WRONG_NETWORK -> new InputException(message + "; was genesis.json changed or replaced?", cause);
            case WRONG_OWNER, UNKNOWN_VERSION, ALREADY_EXISTS -> new InputException(message, cause);
            case DISK_FULL -> new RunFailedException(message + ". Free some space and start again", cause);
            case DAMAGED -> new RunFailedException(message + REFETCH, cause);
            case MISSING, IO_ERROR, CLOSED -> new RunFailedException(message, cause);
        };
    }
}
