package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.LATITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.LONGITUDE;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A latitude and then a longitude in one value: "50.11,8.68", "50.11 8.68", "(50,11; 8,68)" or "33.9° S 151.2° E". */
final class Coordinates {
    private static final String DEGREES = "([-+\u2212\u2013]?\\d+(?:[.,]\\d+)?(?:\\h?°)?(?:\\h?[NSEW])?)";
    private static final Pattern PAIR =
            Pattern.compile("[(\\[]?" + DEGREES + "(?:\\h*[,;/|]\\h*|\\h+)" + DEGREES + "[)\\]]?");
    /** Either comma could be the one that parts the two. */
    private static final Pattern AMBIGUOUS = Pattern.compile("\\D*\\d+,\\d+,\\d+\\D*");

    private Coordinates() {}

    static boolean isPair(String text) {
        return text.length() <= Limits.NUMBER_CHARS && PAIR.matcher(text).matches();
    }

    static Position read(String text, Fields fields) {
        Matcher pair = PAIR.matcher(text);
        if (text.length() > Limits.NUMBER_CHARS
                || !pair.matches()
                || AMBIGUOUS.matcher(text).matches()) {
            throw fields.error(Cells.quote(text) + " is not a latitude and a longitude, such as '50.11 8.68'");
        }
        return new Position(degrees(pair.group(1), LATITUDE, fields), degrees(pair.group(2), LONGITUDE, fields));
    }

    /** Degrees are too small to have their digits grouped, so a comma is a decimal comma. */
    private static double degrees(String text, Quantity quantity, Fields fields) {
        BigDecimal value = quantity.parse(text.replace(',', '.'), Numeral.DECIMAL_POINT);
        if (value == null || !quantity.allows(value)) throw fields.error(quantity.complaint(text));
        return value.doubleValue();
    }
}
