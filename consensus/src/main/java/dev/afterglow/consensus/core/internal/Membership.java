package dev.afterglow.consensus.core.internal;

/** A fixed validator set, as one node sees it. A set may serve any epoch. Calls come on the core's thread. */
public interface Membership {
    /** Stands for a number that does not exist. */
    int NONE = -1;

    Parameters parameters(long epoch);

    AttestationVerifier verifier(long epoch);

    /** Returns this node's number in the set, or {@link #NONE}. */
    int self();

    /** Makes this member's keys for an epoch, with the rest of its core. Asked at most once for each epoch. */
    Setup setup(long epoch);

    /** Returns the number of the link to another member, or {@link #NONE} if that is no peer of this node. */
    int linkOf(int validator);
}
