package dev.afterglow.tools.internal.cli;

import java.time.Duration;

/** Says how old a proof is. */
public final class Age {
    private Age() {}

    /** Returns such words as "3 s ago" or "2 days ago". A time ahead of this machine's clock is said to be so. */
    public static String inWords(Duration age) {
        Duration size = age.abs();
        String amount;
        if (size.toSeconds() < 120) {
            amount = size.toSeconds() + " s";
        } else if (size.toMinutes() < 120) {
            amount = size.toMinutes() + " minutes";
        } else if (size.toHours() < 48) {
            amount = size.toHours() + " hours";
        } else {
            amount = size.toDays() + " days";
        }
        return amount + (age.isNegative() && size.toSeconds() > 0 ? " ahead of this clock" : " ago");
    }
}
