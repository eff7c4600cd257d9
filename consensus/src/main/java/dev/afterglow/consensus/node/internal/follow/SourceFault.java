package dev.afterglow.consensus.node.internal.follow;

/** Why a follower left a source. */
public enum SourceFault {
    /** A finality proof that does not hold, or none where one was due. */
    FALSE_PROOF,
    /** A block that is void, or not the one that was proven or asked for. */
    FALSE_BLOCK,
    /** A frame that breaks its format. */
    UNREADABLE,
    /** A request that went unanswered. */
    STALL
}
