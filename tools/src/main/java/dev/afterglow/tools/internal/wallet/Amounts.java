package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.node.internal.text.InputException;

/** Reads amounts of the accounts application. */
public final class Amounts {
    private Amounts() {}

    /** Takes digits, perhaps grouped by underscores. Commas and dots are refused: they group in one country and divide in the next. */
    public static long parse(String text) {
        String digits = text.strip().replace("_", "");
        try {
            if (digits.matches("0*[1-9]\\d*")) return Long.parseLong(digits);
        } catch (NumberFormatException e) {
            // The same complaint as for any other amount that will not do.
        }
        throw new InputException("an amount is a whole number from 1 to " + Long.MAX_VALUE
                + ", without commas or dots, not '" + text + "'");
    }
}
