package dev.afterglow.testnet.internal.input;

/** The most that input files may hold. docs/inputs.md states the same figures. */
public final class Limits {
    public static final int VALIDATORS = 10_000;

    static final int ROW_CHARS = 65_536;
    static final int LINES_ABOVE_HEADER = 50;
    static final int RECORDS = 100_000;
    static final int CITIES = 2_000;
    static final int JSON_DEPTH = 32;
    static final int NUMBER_CHARS = 100;
    static final int ROUND_TRIP_MS = 60_000;

    private Limits() {}
}
