package dev.afterglow.tools.internal.cli;

import dev.afterglow.consensus.node.internal.text.InputException;

/** Checks the numbers that options are given. */
public final class Ranges {
    private Ranges() {}

    /** Refuses an option's value outside these bounds, which are allowed. */
    public static void require(String option, long value, long least, long most) {
        if (value < least || value > most) {
            throw new InputException(option + " must be from " + TextTable.number(least) + " to "
                    + TextTable.number(most) + ", not " + value);
        }
    }
}
