package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.LATITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.LONGITUDE;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The cities between which round trips were measured. */
public final class CityFile {
    private static final Column CITY = Column.required("city", "city(name)?", "name", "location|place");
    private static final Pattern SPACES = Pattern.compile("[\\h\\v]+");

    private final Path path;
    private final List<Place> cities = new ArrayList<>();
    private final Map<String, Integer> indexByKey = new HashMap<>();

    private CityFile(Path path) {
        this.path = path;
    }

    public static CityFile read(Path path) {
        return read(TextFile.read(path));
    }

    public static CityFile read(TextFile text) {
        CityFile file = new CityFile(text.path());
        Table table = new Table(text, List.of(CITY, LATITUDE.column(), LONGITUDE.column()));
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
            lines.add(row.line());
            file.cities.add(new Place(name, new Position(latitude.doubleValue(), longitude.doubleValue())));
        });
        if (lines.isEmpty()) throw InputException.in(text.path(), "the file lists no cities");
        return file;
    }

    public Path path() {
        return path;
    }

    /** In the file's order, which numbers them. */
    public List<Place> cities() {
        return List.copyOf(cities);
    }

    /** The city's number, or -1. Case, spacing and the way accents are encoded do not matter. */
    int indexOf(String name) {
        return indexByKey.getOrDefault(key(name), -1);
    }

    private static String key(String name) {
        String composed = Normalizer.normalize(name, Normalizer.Form.NFKC).replace('\u2019', '\'');
        return SPACES.matcher(composed).replaceAll(" ").toLowerCase(Locale.ROOT);
    }
}
