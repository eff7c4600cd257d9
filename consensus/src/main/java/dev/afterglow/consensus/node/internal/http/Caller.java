package dev.afterglow.consensus.node.internal.http;

/** One connection, as the endpoints see it. */
public interface Caller {
    /** What a client is told when {@link #reserve} fails. */
    String NO_MEMORY = "the node's memory for clients is used up; try again, or ask for less";

    /** Counts a call against the client's rate; false if it is over that. On the server's thread. */
    boolean mayCall();

    /** Takes bytes from the clients' budget, on any thread; false if this client cannot have them. */
    boolean reserve(long bytes);

    /** Gives reserved bytes back. A connection that ends gives back all it has, so its work must be dropped then. */
    void release(long bytes);

    /** Tells whether this is a WebSocket. */
    boolean canPush();

    /** Sends a message over the WebSocket, from any thread. */
    void push(byte[] message);

    /** Runs a task on the server's thread once the socket has taken all that was pushed; never, if the client goes. */
    default void whenPushed(Runnable task) {
        task.run();
    }
}
