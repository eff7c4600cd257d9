package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The measurements in a file of delays, in any of its forms: a row for each, a matrix as a table, or one in JSON. */
final class Legs {
    private static final Column FROM = Column.required(
            "from", "(from|source|src|origin)(city)?|city(1|a|from)", "(from|source|src|origin)(region|id)");
    private static final Column TO = Column.required(
            "to",
            "(to|destination|dest|dst|target)(city)?|city(2|b|to)",
            "(to|destination|dest|dst|target)(region|id)");

    /** One direction between two places, as the file names them. The time is null where the file has none. */
    record Leg(long line, String from, String to, @Nullable BigDecimal millis) {}

    private final TextFile file;
    private final Quantity time;
    private final Predicate<String> isPlace;

    /** @param isPlace tells a matrix's header from a title */
    Legs(TextFile file, Quantity time, Predicate<String> isPlace) {
        this.file = file;
        this.time = time;
        this.isPlace = isPlace;
    }

    void forEach(Consumer<Leg> action) {
        if (JsonText.recognizes(file)) {
            readJson(action);
            return;
        }
        List<Column> columns = List.of(FROM, TO, time.column());
        Header header = Header.find(file, columns);
        if (header.missing().size() > 1) {
            readMatrix(action);
            return;
        }
        if (!header.has(time.column()) && header.has(Quantity.ONE_WAY.column())) {
            throw InputException.at(
                    file.path(),
                    header.line(),
                    "the header has no column named rtt_ms; if the times are one-way delays, add --one-way");
        }
        Table table = new Table(file, columns, header);
        Numbers numbers = new Numbers(table, time);
        table.forEach(row -> {
            BigDecimal millis = numbers.read(row, time);
            action.accept(new Leg(row.line(), name(row, FROM), name(row, TO), millis));
        });
    }

    private static String name(Table.Row row, Column column) {
        if (row.text(column).isEmpty()) throw row.error("the '" + column + "' city is empty");
        return row.text(column);
    }

    /** Each row is from the place that it names, and each column to the place in its heading. */
    private void readMatrix(Consumer<Leg> action) {
        Header header = Header.first(
                        file,
                        line -> line.cells().stream()
                                        .skip(1)
                                        .map(Cells::clean)
                                        .filter(isPlace)
                                        .limit(2)
                                        .count()
                                == 2)
                .orElseThrow(() -> InputException.in(
                        file.path(),
                        "expected a header with the columns from, to, " + time.column()
                                + ", or a matrix whose header names at least two known places"));
        List<String> targets = header.cells().stream().map(Cells::clean).toList();
        Table table = new Table(file, List.of(), header);
        int names = columnOfNames(table, targets);
        int[] places = IntStream.range(0, targets.size())
                .filter(i -> isPlace.test(targets.get(i)))
                .toArray();
        Numbers numbers = Numbers.ofMatrix(table, time, places);
        table.forEach(row -> {
            String from = row.cell(names);
            if (from.isEmpty()) throw row.error("the row does not name the place that it is from");
            for (int i = 0; i < targets.size(); i++) {
                String to = targets.get(i);
                // The diagonal holds whatever its maker liked.
                if (i == names || to.isEmpty() || to.equalsIgnoreCase(from)) continue;
                boolean known = Arrays.binarySearch(places, i) >= 0;
                action.accept(new Leg(row.line(), from, to, known ? numbers.read(row, time, row.cell(i)) : null));
            }
        });
    }

    /** Of the columns that are not headed by a place, the first of those that name the most places. */
    private int columnOfNames(Table table, List<String> headings) {
        int[] others = IntStream.range(0, headings.size())
                .filter(i -> !isPlace.test(headings.get(i)))
                .toArray();
        int[] named = new int[headings.size()];
        table.forEach(row ->
                Arrays.stream(others).filter(i -> isPlace.test(row.cell(i))).forEach(i -> named[i]++));
        return Arrays.stream(others)
                .boxed()
                .min(Comparator.comparingInt(i -> -named[i]))
                .orElseThrow(() -> InputException.in(
                        file.path(),
                        "the matrix needs a first column that names its rows, under a heading such as 'from'"));
    }

    /** An object of objects, {"from": {"to": 84}}, which may be the "data" of another. */
    private void readJson(Consumer<Leg> action) {
        boolean wrapped = JsonText.read(file, json -> {
            if (!json.parser.isExpectedStartObjectToken())
                throw json.error("expected a matrix such as {\"Paris\": {\"Tokyo\": 230}}, or a table");
            boolean found = false;
            for (String name = json.nextField(); name != null; name = json.nextField()) {
                if (name.equals("data") && json.parser.isExpectedStartObjectToken()) {
                    found = true;
                    readObjects(json, action);
                } else {
                    json.parser.skipChildren();
                }
            }
            return found;
        });
        if (!wrapped && !JsonText.read(file, json -> readObjects(json, action))) {
            throw InputException.at(
                    file.path(), 1, "expected a matrix such as {\"Paris\": {\"Tokyo\": 230}}, or a table");
        }
    }

    private boolean readObjects(JsonText json, Consumer<Leg> action) throws IOException {
        boolean found = false;
        for (String from = json.nextField(); from != null; from = json.nextField()) {
            if (!json.parser.isExpectedStartObjectToken()) {
                json.parser.skipChildren();
                continue;
            }
            found = true;
            for (String to = json.nextField(); to != null; to = json.nextField()) {
                // Between unknown places anything may stand, such as the file's own description.
                boolean known = isPlace.test(Cells.clean(from)) && isPlace.test(Cells.clean(to));
                BigDecimal millis =
                        known ? json.number(time, to, Cells.clean(json.parser.getText()), json.line()) : null;
                action.accept(new Leg(json.line(), Cells.clean(from), Cells.clean(to), millis));
                json.parser.skipChildren();
            }
        }
        return found;
    }
}
