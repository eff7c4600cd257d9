package dev.afterglow.testnet.internal.check;

/** What goes wrong besides the tactics of byzantine validators, and the unusual settings that a trial may have. */
enum Mishap {
    LONG_DELAY,
    LOSS,
    DUPLICATION,
    ONE_WAY_PARTITION,
    TWO_WAY_PARTITION,
    DISCONNECTION,
    BLOCK_FOR_THE_NEXT_LEADER_ONLY,
    LONG_ABSENCE,
    CLOCK_DRIFT,
    CLOCK_JUST_TOO_FAR_AHEAD,
    CLOCK_A_YEAR_AHEAD,
    CLOCK_A_YEAR_BEHIND,
    SLOW_DISK,
    LATE_START,
    KILL,
    POWER_CUT,
    CRASH_OF_ALL,
    CRASH_IN_BROADCAST,
    CRASH_IN_SYNC,
    CRASH_FOR_GOOD,
    LOST_JOURNAL,
    RECOVERED_JOURNAL,
    SHORT_SLOTS,
    VERSION_1,
    TWINS,
    TWO_KEY_BATCHES
}
