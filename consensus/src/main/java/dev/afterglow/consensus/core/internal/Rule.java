package dev.afterglow.consensus.core.internal;

/** Rules that the core reports when they fire, beyond what its votes and certificates show. */
public enum Rule {
    TIMEOUT,
    TIMEOUT_GROWN,
    MID_WINDOW_TIMERS,
    NOTAR_ON_ROOT,
    NOTAR_FOR_ROOT,
    SAFE_TO_NOTAR,
    SAFE_TO_NOTAR_AWAITS_PARENT,
    SAFE_TO_SKIP,
    WEAK_FROM_APPROVALS,
    VERIFICATION_PUT_OFF,
    WITHHELD_OVER_ALLOWANCE,
    EARLY_START,
    PARENT_SWITCH,
    REPAIRED,
    ROOT_BY_DESCENDANT,
    CAUGHT_UP,
    STANDSTILL,
    SHREDS_EVICTED,
    ROOT_PROOF_TOO_LARGE,
    ROOT_REQUEST_UNANSWERED,
    NOTAR_AWAITS_CLOCK,
    FALLBACK_AWAITS_CLOCK,
    HANDOVER_FETCHED,
    ENTERED_BY_ROOT
}
