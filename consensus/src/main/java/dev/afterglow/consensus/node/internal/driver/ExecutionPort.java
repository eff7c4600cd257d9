package dev.afterglow.consensus.node.internal.driver;

/** What consensus tells execution. Calls must return at once. */
public interface ExecutionPort {
    /** The chain store has committed more blocks. On the store's thread. */
    void onCommitted();

    /** The link to a peer came up. On the consensus thread. */
    void onLinkUp(int peer);

    /** The link to a peer went down, so what it reported may no longer hold. On the consensus thread. */
    void onLinkDown(int peer);
}
