package dev.afterglow.tools.internal.sweep;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.run.Inputs;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A numeric option and the values that it takes, in the order given. */
record Axis(String option, List<BigDecimal> values) {
    private static final int MOST_VALUES = 1_000;
    private static final String NUMBER = "(-?(?:\\d{1,19}(?:\\.\\d{1,12})?|\\.\\d{1,12})(?:[eE][+-]?\\d)?)%?";
    private static final Pattern ITEM = Pattern.compile(NUMBER + "(?:\\.\\." + NUMBER + "(?::" + NUMBER + ")?)?");

    Axis {
        values = List.copyOf(values);
    }

    /** Reads numbers and ranges between commas: {@code 5,10..12,20..40:10}. */
    static Axis parse(String option, String text) {
        List<BigDecimal> values = new ArrayList<>();
        for (String item : text.split(",", -1)) {
            Matcher range = ITEM.matcher(item.strip());
            if (!range.matches()) throw wrong(option, text, "expected numbers such as 25,50 or 1..5 or 0..40:10");
            if (range.group(1).matches("0\\d\\d") && !values.isEmpty()) {
                throw wrong(option, text, "a comma separates values, so write thousands without one");
            }
            BigDecimal first = new BigDecimal(range.group(1));
            BigDecimal last = range.group(2) == null ? first : new BigDecimal(range.group(2));
            BigDecimal step = range.group(3) == null ? BigDecimal.ONE : new BigDecimal(range.group(3));
            if (last.compareTo(first) < 0) throw wrong(option, text, item + " ends before it begins");
            if (step.signum() <= 0) throw wrong(option, text, "a step must be positive");
            if (range.group(3) == null && last.subtract(first).remainder(step).signum() != 0) {
                throw wrong(option, text, item + " needs a step, as in 0..0.5:0.1");
            }
            for (BigDecimal value = first; value.compareTo(last) <= 0; value = value.add(step)) {
                if (values.contains(value.stripTrailingZeros()))
                    throw wrong(option, text, spell(value) + " comes twice");
                if (values.size() == MOST_VALUES)
                    throw wrong(option, text, "a list has at most " + MOST_VALUES + " values");
                values.add(value.stripTrailingZeros());
            }
        }
        return new Axis(option, values);
    }

    static String spell(BigDecimal value) {
        return value.stripTrailingZeros().toPlainString();
    }

    /** The name in JSON and CSV. */
    String key() {
        return Inputs.keyOf(option);
    }

    boolean varies() {
        return values.size() > 1;
    }

    String spelled() {
        return values.stream().map(Axis::spell).collect(Collectors.joining(","));
    }

    private static InputException wrong(String option, String text, String cause) {
        return new InputException(option + " " + text + ": " + cause);
    }
}
