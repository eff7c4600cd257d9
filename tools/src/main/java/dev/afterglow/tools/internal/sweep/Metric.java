package dev.afterglow.tools.internal.sweep;

import java.util.Locale;

/** A figure of a run that a sweep sums up. */
enum Metric {
    P1("/latency_ms_by_stake/p1", "Latency at 1% of stake, ms"),
    P50("/latency_ms_by_stake/p50", "Latency at 50% of stake, ms"),
    P80("/latency_ms_by_stake/p80", "Latency at 80% of stake, ms"),
    P90("/latency_ms_by_stake/p90", "Latency at 90% of stake, ms"),
    P100("/latency_ms_by_stake/p100", "Latency at 100% of stake, ms"),
    LONGEST_STALL_MS("/longest_stall_ms", "Longest stall, ms"),
    TIME_TO_RECOVER_MS("/time_to_recover_ms", "Time to recover, ms"),
    VOTE_BYTES_PER_PEER_PER_SLOT("/vote_bytes_per_peer_per_slot", "Vote bytes per peer and slot"),
    CPU_MS_PER_SLOT("/cpu_ms_per_slot", "CPU time per node and slot, ms"),
    TRANSACTIONS_PER_SECOND("/transactions_per_second", "Transactions a second"),
    SUBMIT_TO_FINAL_MS("/submit_to_final_ms/p50", "Median submit to final, ms");

    /** Where a run's JSON has it. */
    final String pointer;

    final String label;

    Metric(String pointer, String label) {
        this.pointer = pointer;
        this.label = label;
    }

    /** The name in JSON and CSV. */
    String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
