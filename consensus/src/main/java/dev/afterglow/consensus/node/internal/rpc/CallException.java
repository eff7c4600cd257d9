package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.RefusedException;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Becomes a call's error object. */
final class CallException extends RuntimeException {
    static final int PARSE_ERROR = -32700;
    static final int INVALID_REQUEST = -32600;
    static final int METHOD_NOT_FOUND = -32601;
    static final int INVALID_PARAMS = -32602;
    static final int INTERNAL_ERROR = -32603;
    static final int REFUSED = -32001;
    static final int MEMPOOL_FULL = -32002;
    static final int OVER_LIMIT = -32003;
    static final int UNAVAILABLE = -32004;
    static final int PRUNED = -32005;

    private static final long serialVersionUID = 1;

    private static final Logger LOG = LoggerFactory.getLogger(CallException.class);

    private final int code;

    /** The first slot that the node holds, if the call asked for an earlier one. */
    private final transient OptionalLong firstSlot;

    CallException(int code, String message) {
        this(code, message, OptionalLong.empty());
    }

    private CallException(int code, String message, OptionalLong firstSlot) {
        // No stack trace: clients can cause these at will.
        super(message, null, false, false);
        this.code = code;
        this.firstSlot = firstSlot;
    }

    static CallException pruned(long firstSlot) {
        return new CallException(
                PRUNED,
                "pruned: this node holds the chain from slot " + firstSlot + " on; ask one that keeps more",
                OptionalLong.of(firstSlot));
    }

    /** Takes what a version 1 network lacks, as in "checkpoints". */
    static CallException needsNewNetwork(String feature) {
        return new CallException(UNAVAILABLE, "this needs a new network: genesis version 1 has no " + feature);
    }

    static CallException noMemory() {
        return new CallException(OVER_LIMIT, Caller.NO_MEMORY);
    }

    /** Returns what a client is told of a method's failure. One that no client should be able to cause is logged. */
    static CallException from(Throwable thrown) {
        Throwable failure =
                thrown instanceof CompletionException ? Objects.requireNonNullElse(thrown.getCause(), thrown) : thrown;
        String message = String.valueOf(failure.getMessage());
        if (failure instanceof CallException known) {
            return known;
        } else if (failure instanceof Field.WrongException) {
            return new CallException(INVALID_PARAMS, message);
        } else if (failure instanceof RefusedException) {
            return new CallException(REFUSED, message);
        } else if (failure instanceof RejectedExecutionException) {
            return new CallException(OVER_LIMIT, "the node is busy; try again");
        }
        LOG.error("A JSON-RPC call failed", failure);
        return new CallException(INTERNAL_ERROR, "internal error; the node's log says more");
    }

    ObjectNode toJson() {
        ObjectNode error = StrictJson.object().put("code", code).put("message", getMessage());
        firstSlot.ifPresent(slot -> error.putObject("data").put("firstSlot", slot));
        return error;
    }
}
