package dev.afterglow.consensus.node.internal.http;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What the port serves. It is called on the server's one thread, so slow work must go elsewhere. */
public interface Endpoints {
    /** Answers a JSON-RPC message; an empty body stands for no reply. The answer is cancelled if the client goes. */
    CompletableFuture<Body> call(byte[] message, Caller client);

    CompletableFuture<byte[]> metrics(Caller client, ClientLoad load);

    /** Returns the OpenRPC description of the calls, which the caller must not change. */
    byte[] description();

    /** Returns why the node is not healthy, if it is not. */
    Optional<String> trouble();

    /** Returns why the node is not both healthy and voting, if it is not. */
    Optional<String> notVoting();

    /** Returns what else its operator should know, a line each. */
    List<String> notices();

    /** A client is gone, and nothing more is to be kept or done for it. */
    void onClosed(Caller client);
}
