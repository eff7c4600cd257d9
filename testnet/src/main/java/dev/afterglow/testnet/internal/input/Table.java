package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The rows under a file's header, with their cells looked up by column. */
final class Table {
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?totals?:?");

    private static final Pattern FAILED_FORMULA = Pattern.compile("#(N/A|NAME\\?|[A-Z/0]+!)");

    private final TextFile file;
    private final Header header;
    private final Map<Column, Integer> positions;

    Table(TextFile file, List<Column> columns, Header header) {
        this.file = file;
        this.header = header;
        this.positions = header.positions(file, columns);
    }

    char delimiter() {
        return header.delimiter();
    }

    void forEach(Consumer<Row> action) {
        forEach(false, action);
    }

    /** For a table with a single number in a row: a formula that failed there would look like a comment. */
    void forEachWithFailedFormulas(Consumer<Row> action) {
        forEach(true, action);
    }

    private void forEach(boolean failedFormulas, Consumer<Row> action) {
        Rows.forEach(file, header.offset(), header.line(), Header.format(header.delimiter()), (line, cells) -> {
            if (line == header.line()) return;
            if (isComment(cells)
                    && !(failedFormulas && FAILED_FORMULA.matcher(cells.get(0)).matches())) return;
            Row row = new Row(line, cells);
            if (TOTAL.matcher(cells.get(0)).matches()) throw row.error("this looks like a row of totals; remove it");
            requireAligned(row);
            action.accept(row);
        });
    }

    /** A full row that starts with '#' is data, such as a rank or Excel's #N/A. */
    private boolean isComment(List<String> cells) {
        return cells.get(0).startsWith("#")
                && (header.cells().size() == 1 || cells.stream().skip(1).noneMatch(Numeral::isNumber));
    }

    /** A number past the last heading means that an unquoted delimiter has shifted the cells. */
    private void requireAligned(Row row) {
        int width = header.cells().size();
        for (int position = width; position < row.cells.size(); position++) {
            if (Numeral.isNumber(row.cells.get(position))) {
                throw row.error(
                        row.cells.size() + " values under " + width + " headings; put quotes around a value with '"
                                + header.delimiter() + "' in it, or give every column a heading");
            }
        }
    }

    final class Row {
        private final long line;
        private final List<String> cells;

        private Row(long line, List<String> cells) {
            this.line = line;
            this.cells = cells;
        }

        long line() {
            return line;
        }

        /** Empty if the row ends sooner. */
        String cell(int position) {
            return position < cells.size() ? cells.get(position) : "";
        }

        /** Empty if an optional column is absent. */
        String text(Column column) {
            Integer position = positions.get(column);
            if (position != null && position < cells.size()) return cells.get(position);
            if (column.isRequired()) throw error("the row ends before its " + column);
            return "";
        }

        /** Whether anything stands past the last heading. */
        boolean hasSurplus() {
            return cells.stream().skip(header.cells().size()).anyMatch(cell -> !cell.isEmpty());
        }

        InputException error(String cause) {
            return InputException.at(file.path(), line, cause);
        }
    }
}
