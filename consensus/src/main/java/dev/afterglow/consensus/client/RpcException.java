package dev.afterglow.consensus.client;

import java.io.IOException;

/** A node answered a call with an error. */
public final class RpcException extends IOException {
    /** The application refused the transaction or query. */
    public static final int REFUSED = -32_001;

    /** The mempool is full; the same call may succeed later. */
    public static final int MEMPOOL_FULL = -32_002;

    /** The call went over one of the node's limits; it may succeed later. */
    public static final int OVER_LIMIT = -32_003;

    /** This node or network does not offer what was asked for. */
    public static final int UNAVAILABLE = -32_004;
    /** The node no longer holds what was asked for. */
    public static final int PRUNED = -32_005;
    /** The call's parameters are wrong. */
    public static final int WRONG_PARAMETERS = -32_602;
    /** The node does not have the method. */
    public static final int UNKNOWN_METHOD = -32_601;

    private static final long serialVersionUID = 1;

    private final int code;

    /** Takes the code and the message of the node's error. */
    public RpcException(int code, String message) {
        super(message);
        this.code = code;
    }

    /** A busy node refuses calls by the thousand, and where they were made says nothing. */
    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }

    /** Returns the error's JSON-RPC code. */
    public int code() {
        return code;
    }
}
