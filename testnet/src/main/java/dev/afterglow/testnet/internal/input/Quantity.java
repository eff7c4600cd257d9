package dev.afterglow.testnet.internal.input;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The numbers that input files hold: the headings, units and range of each. */
final class Quantity {
    static final Quantity STAKE = new Quantity(
            Column.required(
                    "stake",
                    "(active|activated)?stakes?(sol|lamports)?|weights?|stakeweight|votingpower",
                    "totalstake|staked|stake(amount|share|percent|pct|%)|power"),
            0,
            Long.MAX_VALUE,
            "(.*)");
    static final Quantity LATITUDE =
            new Quantity(Column.required("latitude", "lat(itude)?(deg|degrees|n)?"), -90, 90, "(.*?)\\h?°?\\h?([NS])?");
    static final Quantity LONGITUDE = new Quantity(
            Column.required("longitude", "(lon|lng|long|longitude)(deg|degrees|e)?"),
            -180,
            180,
            "(.*?)\\h?°?\\h?([EW])?");

    private static final String MILLIS = "(ms|inms|millis|milliseconds)?";
    private static final String RTT = "(rtt|ping|roundtrip|roundtriptime)";
    private static final String AVERAGE =
            "(avg|average|mean)(rtt|ping|latency)?" + MILLIS + "|(rtt|ping|latency)(avg|average|mean)" + MILLIS;

    static final Quantity ROUND_TRIP =
            time(Column.required("rtt_ms", RTT + MILLIS, "ms|avg", AVERAGE, "latency" + MILLIS));
    static final Quantity ONE_WAY = time(Column.required(
            "one_way_ms",
            "(oneway|onewaydelay|onewaylatency|owd|delay)" + MILLIS,
            "latency" + MILLIS,
            "ms|avg",
            AVERAGE,
            RTT + MILLIS));

    private final Column column;

    private final BigDecimal least;
    private final BigDecimal most;
    private final Pattern withUnit;

    private Quantity(Column column, long least, long most, String withUnit) {
        this.column = column;
        this.least = BigDecimal.valueOf(least);
        this.most = BigDecimal.valueOf(most);
        this.withUnit = Pattern.compile(withUnit);
    }

    private static Quantity time(Column column) {
        return new Quantity(column, 0, Limits.ROUND_TRIP_MS, "(.*?)\\h?(?:ms)?");
    }

    Column column() {
        return column;
    }

    /** The value of a cell read this way, or null if it is none. */
    @Nullable
    BigDecimal parse(String cell, Numeral numeral) {
        if (cell.isEmpty() || Character.isDigit(cell.charAt(cell.length() - 1))) return numeral.parse(cell);
        Matcher parts = withUnit.matcher(cell);
        if (!parts.matches()) return null;
        BigDecimal value = numeral.parse(parts.group(1));
        String compassPoint = parts.groupCount() > 1 ? parts.group(2) : null;
        if (value == null || compassPoint == null) return value;
        if (value.signum() < 0) return null;
        return "SW".contains(compassPoint) ? value.negate() : value;
    }

    boolean allows(@Nullable BigDecimal value) {
        return value != null && value.compareTo(least) >= 0 && value.compareTo(most) <= 0;
    }

    /** Why a cell with no allowed reading is refused. */
    String complaint(String cell) {
        String subject = column + " " + Cells.quote(cell);
        boolean number = parse(cell, Numeral.DECIMAL_POINT) != null || parse(cell, Numeral.DECIMAL_COMMA) != null;
        return number ? subject + " is out of range (" + least + " to " + most + ")" : subject + " is not a number";
    }
}
