package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.node.internal.text.InputException;

/** Reads amounts of funds. */
public final class Amounts {
    private Amounts() {}

    /** Takes digits, perhaps grouped by underscores. Commas and dots are refused: they group in one country and divide in the next. */
    public static long parse(String text) {
        return parse(text, 1);
    }

    public static long parseOrZero(String text) {
        return parse(text, 0);
    }

    private static long parse(String text, long least) {
        String digits = text.strip().replace("_", "");
        try {
            if (digits.matches("\\d+") && Long.parseLong(digits) >= least) return Long.parseLong(digits);
        } catch (NumberFormatException e) {
            // The same complaint as for any other amount that will not do.
        }
        throw new InputException("an amount is a whole number from " + least + " to " + Long.MAX_VALUE
                + ", without commas or dots, not '" + text + "'");
    }
}
