package dev.afterglow.consensus.node.internal.rpc;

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

    private static final long serialVersionUID = 1;

    private final int code;

    CallException(int code, String message) {
        // No stack trace: clients can cause these at will.
        super(message, null, false, false);
        this.code = code;
    }

    int code() {
        return code;
    }
}
