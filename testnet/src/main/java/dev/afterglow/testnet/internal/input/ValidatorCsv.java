package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.LATITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.LONGITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.STAKE;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads validators from a table. */
final class ValidatorCsv {
    private static final Pattern HALF_A_POSITION =
            Pattern.compile(".*(latitude|longitude).*|(geo|gps|ip|loc|location)?(lat|lon|lng|long)(deg|degrees)?");

    private record Row(Table.Row row, Numbers numbers) implements Fields {
        @Override
        public long line() {
            return row.line();
        }

        @Override
        public String text(Column column) {
            return row.text(column);
        }

        @Override
        public @Nullable BigDecimal number(Quantity quantity) {
            return numbers.read(row, quantity);
        }

        @Override
        public InputException error(String cause) {
            return row.error(cause);
        }
    }

    private ValidatorCsv() {}

    /** Reads nothing if the table has no column for the records' way of siting. */
    static void read(TextFile file, ValidatorRecords records) {
        List<Column> columns = records.columns();
        Optional<Header> header = header(file, records.siting(), columns);
        if (header.isEmpty()) return;
        Table table = new Table(file, columns, header.get());
        if (records.siting() == Siting.TWO_COLUMNS) {
            Numbers numbers = new Numbers(table, STAKE, LATITUDE, LONGITUDE);
            table.forEach(row -> records.add(new Row(row, numbers)));
        } else {
            Numbers numbers = new Numbers(table, STAKE);
            table.forEachWithFailedFormulas(row -> records.add(new Row(row, numbers)));
        }
    }

    private static Optional<Header> header(TextFile file, Siting siting, List<Column> columns) {
        if (siting == Siting.TWO_COLUMNS) {
            Header best = Header.find(file, columns);
            // A header that is wrong for every way, or whose coordinates would go unread, is refused as incomplete.
            boolean otherWay = !best.isComplete()
                    && best.has(STAKE.column())
                    && best.cells().stream().map(Column::normalize).noneMatch(HALF_A_POSITION.asMatchPredicate());
            return otherWay ? Optional.empty() : Optional.of(best);
        }
        return Header.first(
                file,
                header -> header.has(STAKE.column())
                        && (siting == Siting.NONE || siting.columns().stream().anyMatch(header::has)));
    }
}
