package dev.afterglow.consensus.core.internal;

/** Why a peer's message was dropped. Some of these happen to correct peers too. */
public enum Drop {
    BELOW_ROOT,
    TOO_FAR_AHEAD,
    DUPLICATE,
    OVER_ALLOWANCE,
    CONFLICTING_VOTE,
    WRONG_SENDER,
    BAD_SIGNATURE,
    BAD_KEY_BATCH,
    BAD_CODING,
    BAD_BLOCK,
    BAD_REPAIR,
    BAD_PROOF,
    UNREQUESTED,
    TOO_MANY_REQUESTS,
    OVERSIZED,
    OVER_SHARE,
    OTHER_EPOCH
}
