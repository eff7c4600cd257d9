package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Numeral.DECIMAL_COMMA;
import static dev.afterglow.testnet.internal.input.Numeral.DECIMAL_POINT;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads the numbers of one table.
 *
 * <p>Most cells have only one reading within their range. One like 1,234 has two, and follows the cells that have only
 * one: those of its own column, else those of the other columns. If they are silent or differ, it is refused.
 */
final class Numbers {
    private final Table table;
    private final List<Quantity> quantities;
    private final BiFunction<Table.Row, Quantity, List<String>> cellsOf;
    private @Nullable Map<Quantity, Set<Numeral>> evidence;

    Numbers(Table table, Quantity... quantities) {
        this(table, List.of(quantities), (row, quantity) -> List.of(row.text(quantity.column())));
    }

    private Numbers(Table table, List<Quantity> quantities, BiFunction<Table.Row, Quantity, List<String>> cellsOf) {
        this.table = table;
        this.quantities = quantities;
        this.cellsOf = cellsOf;
    }

    /** For a table in which the columns at these positions all hold this quantity, and so count as one. */
    static Numbers ofMatrix(Table table, Quantity quantity, int[] positions) {
        return new Numbers(
                table,
                List.of(quantity),
                (row, unused) -> Arrays.stream(positions).mapToObj(row::cell).toList());
    }

    /** The value, or null if the cell says that there is none. */
    @Nullable
    BigDecimal read(Table.Row row, Quantity quantity) {
        return read(row, quantity, row.text(quantity.column()));
    }

    @Nullable
    BigDecimal read(Table.Row row, Quantity quantity, String cell) {
        if (Cells.isMissing(cell)) return null;
        BigDecimal byPoint = reading(cell, quantity, DECIMAL_POINT);
        BigDecimal byComma = reading(cell, quantity, DECIMAL_COMMA);
        if (byPoint == null && byComma == null) throw row.error(quantity.complaint(cell));
        if (byPoint == null) return byComma;
        if (byComma == null || byPoint.compareTo(byComma) == 0) return byPoint;

        Set<Numeral> used = numeralsAround(quantity);
        if (used.size() == 1) return used.contains(DECIMAL_POINT) ? byPoint : byComma;
        // Where commas part the columns, a point is a decimal point unless something shows otherwise.
        if (used.isEmpty() && table.delimiter() == ',' && cell.contains(".")) return byPoint;
        BigDecimal whole = byPoint.max(byComma);
        throw row.error(quantity.column() + " " + Cells.quote(cell) + " is ambiguous; write " + whole.toPlainString()
                + " or " + byPoint.min(byComma).toPlainString() + "0");
    }

    private static @Nullable BigDecimal reading(String cell, Quantity quantity, Numeral numeral) {
        BigDecimal value = quantity.parse(cell, numeral);
        return quantity.allows(value) ? value : null;
    }

    private Set<Numeral> numeralsAround(Quantity quantity) {
        if (evidence == null) evidence = gatherEvidence();
        Set<Numeral> inColumn = evidence.get(quantity);
        if (inColumn != null) return inColumn;
        Set<Numeral> inTable = EnumSet.noneOf(Numeral.class);
        evidence.values().forEach(inTable::addAll);
        return inTable;
    }

    private Map<Quantity, Set<Numeral>> gatherEvidence() {
        Map<Quantity, Set<Numeral>> found = new HashMap<>();
        table.forEach(row -> {
            for (Quantity quantity : quantities) {
                for (String cell : cellsOf.apply(row, quantity)) {
                    boolean byPoint = reading(cell, quantity, DECIMAL_POINT) != null;
                    boolean byComma = reading(cell, quantity, DECIMAL_COMMA) != null;
                    if (byPoint == byComma) continue;
                    found.computeIfAbsent(quantity, unused -> EnumSet.noneOf(Numeral.class))
                            .add(byPoint ? DECIMAL_POINT : DECIMAL_COMMA);
                }
            }
        });
        return found;
    }
}
