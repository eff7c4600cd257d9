package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.LATITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.LONGITUDE;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The cities between which round trips were measured: those of a file, or the built-in places that stand in for one. */
public final class CityFile {
    private static final Column CITY = Column.required("city", "city(name)?", "name", "location|place");
    private static final Column ID = Column.optional("id", "id", "(city|server)id");
    /** How a data frame writes an id. */
    private static final Pattern WHOLE_WITH_POINT = Pattern.compile("^(\\d+)\\.0$");

    private static final Pattern SPACES = Pattern.compile("[\\h\\v]+");

    private final String source;
    private final List<Place> cities = new ArrayList<>();
    private final Map<String, Integer> indexByKey = new HashMap<>();

    private CityFile(String source) {
        this.source = source;
    }

    public static CityFile read(Path path) {
        return read(TextFile.read(path));
    }

    public static CityFile read(TextFile text) {
        CityFile file = new CityFile(text.path().toString());
        List<Column> columns = new ArrayList<>(List.of(CITY, LATITUDE.column(), LONGITUDE.column()));
        Header header = Header.find(text, columns);
        if (header.count(ID) == 1) columns.add(ID);
        Table table = new Table(text, columns, header);
        Map<String, Integer> indexById = new HashMap<>();
        Numbers numbers = new Numbers(table, LATITUDE, LONGITUDE);
        List<Long> lines = new ArrayList<>();
        table.forEach(row -> {
            if (lines.size() == Limits.CITIES) throw row.error("more than the limit of " + Limits.CITIES + " cities");
            String name = row.text(CITY);
            BigDecimal latitude = numbers.read(row, LATITUDE);
            BigDecimal longitude = numbers.read(row, LONGITUDE);
            if (name.isEmpty()) throw row.error("the city has no name");
            if (latitude == null || longitude == null) throw row.error(Cells.quote(name) + " has no position");
            Integer earlier = file.indexByKey.putIfAbsent(key(name), lines.size());
            if (earlier != null) throw row.error(Cells.quote(name) + " is already on line " + lines.get(earlier));
            // An id that repeats names no city.
            if (!row.text(ID).isEmpty()) indexById.merge(key(row.text(ID)), lines.size(), (first, second) -> -1);
            lines.add(row.line());
            file.cities.add(new Place(name, new Position(latitude.doubleValue(), longitude.doubleValue())));
        });
        if (lines.isEmpty()) throw InputException.in(text.path(), "the file lists no cities");
        indexById.forEach(file.indexByKey::putIfAbsent);
        return file;
    }

    /** The built-in places of these names, each once. */
    static CityFile builtIn(Collection<String> names) {
        CityFile file = new CityFile("the list of built-in places (see --cities)");
        for (String name : names) {
            Place place = Gazetteer.find(name).orElseThrow();
            if (!file.cities.contains(place)) file.cities.add(place);
            file.indexByKey.put(key(name), file.cities.indexOf(place));
        }
        return file;
    }

    /** In the file's order, which numbers them. */
    public List<Place> cities() {
        return List.copyOf(cities);
    }

    /** The number of the city with this name, or else this id, or -1. Case, spacing and the way accents are encoded do not matter. */
    int indexOf(String name) {
        return indexByKey.getOrDefault(key(name), -1);
    }

    /** Where the cities come from, for a message. */
    @Override
    public String toString() {
        return source;
    }

    private static String key(String name) {
        String composed = Normalizer.normalize(WHOLE_WITH_POINT.matcher(name).replaceFirst("$1"), Normalizer.Form.NFKC)
                .replace('\u2019', '\'');
        return SPACES.matcher(composed).replaceAll(" ").toLowerCase(Locale.ROOT);
    }
}
