package dev.afterglow.consensus.node.internal.mempool;

/** What can happen to a transaction at one node, for counting. */
public enum Flow {
    ACCEPTED,
    REFUSED,
    REFUSED_FULL,
    FORWARDED,
    RESUBMITTED,
    DROPPED,
    SUCCEEDED,
    FAILED
}
