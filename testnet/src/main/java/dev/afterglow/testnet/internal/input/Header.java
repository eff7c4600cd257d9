package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * The row of a file that names most of the wanted columns, and the delimiter under which it does.
 *
 * @param offset the characters before it
 */
record Header(int offset, int line, char delimiter, List<String> cells, List<Column> missing) {
    private static final String DELIMITERS = ",;\t|";
    private static final Pattern EXCEL_DELIMITER = Pattern.compile("\"?sep=([^\"\\w\\r\\n])", Pattern.CASE_INSENSITIVE);

    static Header find(TextFile file, List<Column> columns) {
        Header[] best = {new Header(0, 1, ',', List.of(), missingFrom(List.of(), columns))};
        first(file, line -> {
            List<Column> missing = missingFrom(line.cells, columns);
            if (missing.size() < best[0].missing.size())
                best[0] = new Header(line.offset, line.line, line.delimiter, line.cells, missing);
            return missing.isEmpty();
        });
        return best[0];
    }

    /** The first line near the top that, under some delimiter, passes this test. */
    static Optional<Header> first(TextFile file, Predicate<Header> test) {
        String head = file.head(2 * Limits.ROW_CHARS);
        Matcher declared = EXCEL_DELIMITER.matcher(head);
        String delimiters = declared.lookingAt() ? declared.group(1) + DELIMITERS : DELIMITERS;
        Matcher lines = Pattern.compile("([^\r\n]*)(?:\r\n|\r|\n|$)").matcher(head);
        for (int line = 1, tried = 0; tried <= Limits.LINES_ABOVE_HEADER && lines.find(); line++) {
            if (lines.group(1).chars().noneMatch(Character::isLetterOrDigit)) continue;
            tried++;
            for (int i = 0; i < delimiters.length(); i++) {
                char delimiter = delimiters.charAt(i);
                Header header =
                        new Header(lines.start(), line, delimiter, firstRow(head, lines.start(), delimiter), List.of());
                if (test.test(header)) return Optional.of(header);
            }
        }
        return Optional.empty();
    }

    static CSVFormat format(char delimiter) {
        return CSVFormat.DEFAULT
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreEmptyLines(false)
                .setIgnoreSurroundingSpaces(true)
                .get();
    }

    boolean isComplete() {
        return missing.isEmpty();
    }

    boolean has(Column column) {
        return count(column) > 0;
    }

    /** How many headings could be this column's. */
    int count(Column column) {
        return column.positionsIn(normalize(cells)).length;
    }

    /** Where each of these columns stands, if it does. */
    Map<Column, Integer> positions(TextFile file, List<Column> columns) {
        if (!isComplete()) throw incomplete(file);
        List<String> headings = normalize(cells);
        Map<Column, Integer> positions = new LinkedHashMap<>();
        for (Column column : columns) {
            int[] found = column.positionsIn(headings);
            if (found.length > 1) {
                throw InputException.at(
                        file.path(),
                        line,
                        "both " + Cells.quote(cells.get(found[0])) + " and " + Cells.quote(cells.get(found[1]))
                                + " could be the " + column + " column; rename or remove one");
            }
            if (found.length == 1) positions.put(column, found[0]);
        }
        return positions;
    }

    private InputException incomplete(TextFile file) {
        List<String> names = missing.stream().map(Column::toString).toList();
        return InputException.at(
                file.path(),
                line,
                cells.isEmpty()
                        ? "expected a header with the columns " + String.join(", ", names)
                        : "the header has no column named " + String.join(" or ", names));
    }

    private static List<Column> missingFrom(List<String> cells, List<Column> columns) {
        List<String> headings = normalize(cells);
        List<Column> missing = new ArrayList<>(columns);
        missing.removeIf(column -> !column.isRequired() || column.positionsIn(headings).length > 0);
        return missing;
    }

    private static List<String> normalize(List<String> cells) {
        return cells.stream().map(Column::normalize).toList();
    }

    private static List<String> firstRow(String text, int offset, char delimiter) {
        try (CSVParser parser = format(delimiter).parse(new StringReader(text.substring(offset)))) {
            return parser.iterator().next().toList();
        } catch (IOException | UncheckedIOException e) {
            // A title with a stray quote, or the wrong delimiter after a quoted heading.
            return List.of();
        }
    }
}
