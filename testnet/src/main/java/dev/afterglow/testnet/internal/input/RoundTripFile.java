package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.ROUND_TRIP;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Measured round trips, from one city to another. */
public final class RoundTripFile {
    private static final Column FROM = Column.required("from", "(from|source|src|origin)(city)?|city(1|a|from)");
    private static final Column TO = Column.required("to", "(to|destination|dest|dst|target)(city)?|city(2|b|to)");
    private static final int MISSING = -1;

    private final Path path;
    private final CityFile cities;
    private final int cityCount;
    private final int[] micros;
    private int pairs;
    private int strangeRows;
    private String firstStrange = "";

    private RoundTripFile(Path path, CityFile cities) {
        this.path = path;
        this.cities = cities;
        cityCount = cities.cities().size();
        micros = new int[cityCount * cityCount];
        Arrays.fill(micros, MISSING);
    }

    public static RoundTripFile read(Path path, CityFile cities) {
        return read(TextFile.read(path), cities);
    }

    public static RoundTripFile read(TextFile text, CityFile cities) {
        RoundTripFile file = new RoundTripFile(text.path(), cities);
        Table table = new Table(text, List.of(FROM, TO, ROUND_TRIP.column()));
        Numbers numbers = new Numbers(table, ROUND_TRIP);
        table.forEach(row -> file.add(row, numbers));
        if (file.pairs == 0) {
            String example = file.strangeRows == 0 ? "" : "; it lacks " + file.firstStrange;
            throw InputException.in(text.path(), "no round trip between two cities of " + cities.path() + example);
        }
        return file;
    }

    public Path path() {
        return path;
    }

    public CityFile cities() {
        return cities;
    }

    /** How many directed pairs were measured. */
    public int pairs() {
        return pairs;
    }

    /** The round trip measured in this direction, between cities as {@link CityFile} numbers them. */
    public OptionalInt micros(int from, int to) {
        int value = micros[from * cityCount + to];
        return value == MISSING ? OptionalInt.empty() : OptionalInt.of(value);
    }

    /** What to tell the user of rows that were not used, since their cities have no position. */
    public Optional<String> unusedRows() {
        if (strangeRows == 0) return Optional.empty();
        return Optional.of(path + ": " + strangeRows + " unused row(s) name a city that " + cities.path()
                + " lacks, first " + firstStrange);
    }

    private void add(Table.Row row, Numbers numbers) {
        BigDecimal millis = numbers.read(row, ROUND_TRIP);
        int from = city(row, FROM);
        int to = city(row, TO);
        if (from < 0 || to < 0) {
            if (strangeRows++ == 0)
                firstStrange = Cells.quote(row.text(from < 0 ? FROM : TO)) + " on line " + row.line();
            return;
        }
        if (from == to || millis == null) return;
        if (micros[from * cityCount + to] != MISSING) {
            throw row.error("the round trip from " + Cells.quote(row.text(FROM)) + " to " + Cells.quote(row.text(TO))
                    + " is a duplicate of an earlier row");
        }
        micros[from * cityCount + to] = (int) Math.round(millis.doubleValue() * 1000);
        pairs++;
    }

    private int city(Table.Row row, Column column) {
        String name = row.text(column);
        if (name.isEmpty()) throw row.error("the '" + column + "' city is empty");
        return cities.indexOf(name);
    }
}
