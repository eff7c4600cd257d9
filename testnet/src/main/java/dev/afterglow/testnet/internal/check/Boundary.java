package dev.afterglow.testnet.internal.check;

import java.util.EnumSet;
import java.util.List;

/** What can happen where one run ends and the next begins. */
enum Boundary {
    HANDOVER,
    SMOOTH_HANDOVER,
    END_SLOT_SKIPPED,
    OVERSHOOT,
    VOID_BLOCK_VOTED_FOR,
    FINALIZED_BY_A_VOID_BLOCK,
    SLOT_SIGNED_IN_TWO_RUNS,
    SET_STAYS,
    SET_GROWS,
    SET_SHRINKS,
    SET_CHANGES_WHOLLY,
    SET_COMES_BACK,
    KEYS_MADE_AHEAD,
    RUN_WAITED_FOR_EXECUTION,
    SET_LEARNED_FROM_A_CHECKPOINT,
    TIP_MOVED_BY_A_FOLLOWER,
    RECOVERY_SLOT_HELD_IN_A_LATER_RUN,
    CUT_WHILE_MAKING_KEYS_AHEAD,
    CUT_BEFORE_THE_HANDOVER_IS_SYNCED,
    CUT_ON_RAISING_THE_FLOOR,
    CUT_ON_COMMITTING_THE_LAST_BLOCK,
    CUT_WHILE_ANNOUNCING_THE_RUN,
    CUT_IN_THE_RUNS_FIRST_SYNC,
    CUT_AT_THE_RUNS_FIRST_VOTE;

    /** The steps of a handover, at each of which the power may fail. */
    static final List<Boundary> CUTS =
            List.copyOf(EnumSet.range(CUT_WHILE_MAKING_KEYS_AHEAD, CUT_AT_THE_RUNS_FIRST_VOTE));
}
