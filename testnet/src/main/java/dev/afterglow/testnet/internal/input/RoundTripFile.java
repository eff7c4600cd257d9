package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Measured round trips, from one city to another. */
public final class RoundTripFile {
    private static final int MISSING = -1;

    /** What the times in a file are. */
    public enum Times {
        ROUND_TRIPS,
        /** Each counts as half a round trip. */
        ONE_WAY;

        private Quantity quantity() {
            return this == ONE_WAY ? Quantity.ONE_WAY : Quantity.ROUND_TRIP;
        }
    }

    private final Path path;
    private final CityFile cities;
    private final int cityCount;
    private final int[] micros;
    private final int microsPerMilli;
    private int pairs;
    private int strangeRows;
    private String firstStrange = "";

    private RoundTripFile(Path path, CityFile cities, Times times) {
        this.path = path;
        this.cities = cities;
        cityCount = cities.cities().size();
        micros = new int[cityCount * cityCount];
        microsPerMilli = times == Times.ONE_WAY ? 2000 : 1000;
        Arrays.fill(micros, MISSING);
    }

    public static RoundTripFile read(TextFile text, CityFile cities) {
        return read(text, cities, Times.ROUND_TRIPS);
    }

    public static RoundTripFile read(TextFile text, CityFile cities, Times times) {
        RoundTripFile file = new RoundTripFile(text.path(), cities, times);
        new Legs(text, times.quantity(), name -> cities.indexOf(name) >= 0).forEach(file::add);
        if (file.pairs == 0) {
            String example = file.strangeRows == 0 ? "" : "; it lacks " + file.firstStrange;
            throw InputException.in(text.path(), "no round trip between two cities of " + cities + example);
        }
        return file;
    }

    /** Reads a file that comes with no cities, and so names built-in places. Only those that it names are its cities. */
    public static RoundTripFile read(TextFile text, Times times) {
        Set<String> names = new LinkedHashSet<>();
        Predicate<String> isPlace =
                name -> names.contains(name) || Gazetteer.find(name).isPresent();
        new Legs(text, times.quantity(), isPlace)
                .forEach(leg -> Stream.of(leg.from(), leg.to()).filter(isPlace).forEach(names::add));
        return read(text, CityFile.builtIn(names), times);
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

    /** What to tell the user of times that were not used, since their cities have no position. */
    public Optional<String> unusedRows() {
        if (strangeRows == 0) return Optional.empty();
        return Optional.of(path + ": " + strangeRows + " unused time(s) name a city that " + cities + " lacks, first "
                + firstStrange);
    }

    private void add(Legs.Leg leg) {
        int from = cities.indexOf(leg.from());
        int to = cities.indexOf(leg.to());
        if (from < 0 || to < 0) {
            if (strangeRows++ == 0)
                firstStrange = Cells.quote(from < 0 ? leg.from() : leg.to()) + " on line " + leg.line();
            return;
        }
        BigDecimal millis = leg.millis();
        if (from == to || millis == null) return;
        if (micros[from * cityCount + to] != MISSING) {
            throw InputException.at(
                    path,
                    leg.line(),
                    "the round trip from " + Cells.quote(leg.from()) + " to " + Cells.quote(leg.to())
                            + " is a duplicate of an earlier one");
        }
        micros[from * cityCount + to] = (int) Math.round(millis.doubleValue() * microsPerMilli);
        pairs++;
    }
}
