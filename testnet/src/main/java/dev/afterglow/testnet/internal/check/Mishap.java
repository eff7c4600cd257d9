package dev.afterglow.testnet.internal.check;

/** What goes wrong besides the tactics of byzantine validators. */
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
    SLOW_DISK,
    LATE_START,
    KILL,
    POWER_CUT,
    CRASH_OF_ALL,
    CRASH_IN_BROADCAST,
    CRASH_IN_SYNC,
    CRASH_FOR_GOOD,
    TWINS,
    TWO_KEY_BATCHES
}
