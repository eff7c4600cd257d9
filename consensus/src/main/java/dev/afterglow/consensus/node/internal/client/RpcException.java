package dev.afterglow.consensus.node.internal.client;

import java.io.IOException;

/** A node answered a call with an error. */
public final class RpcException extends IOException {
    /** The application refused the transaction or query. */
    public static final int REFUSED = -32_001;

    /** The mempool is full; the same call may succeed later. */
    public static final int MEMPOOL_FULL = -32_002;

    /** The call went over one of the node's limits; it may succeed later. */
    public static final int OVER_LIMIT = -32_003;

    /** The node does not have the method. */
    public static final int UNKNOWN_METHOD = -32_601;

    private static final long serialVersionUID = 1;

    private final int code;

    RpcException(int code, String message) {
        super(message);
        this.code = code;
    }

    /** A busy node refuses calls by the thousand, and where they were made says nothing. */
    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }

    public int code() {
        return code;
    }
}
