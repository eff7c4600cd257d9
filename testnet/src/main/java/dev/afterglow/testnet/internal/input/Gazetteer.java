package dev.afterglow.testnet.internal.input;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;

/** The built-in places, by name: large cities, and the regions of the three largest clouds. */
final class Gazetteer {
    private static final int LONGEST_NAME = 200;
    /** AWS's us-west-1 is not Google's us-west1, so a gap before a digit counts. */
    private static final Pattern GAP_BEFORE_DIGIT = Pattern.compile("[-_\\h]+(?=\\d)");

    private static final Pattern DECORATION = Pattern.compile("[^\\p{L}\\p{N}-]|-(?!\\d)");
    /** A region's name within a label such as "Europe (Frankfurt) eu-central-1", or within a zone's name. */
    private static final Pattern REGION = Pattern.compile("(?i)\\b([a-z]+(?:-[a-z]+)+-?\\d+)(?:-?[a-z])?\\b");

    /** What files call a country, besides its codes and the JDK's name for it. */
    private static final Map<String, String> COUNTRY_ALIASES = Map.of(
            "AE", "UAE",
            "CZ", "Czech Republic|Czechia",
            "GB", "UK|Great Britain|England|Wales",
            "HK", "Hong Kong|China|CN",
            "KR", "Korea|Republic of Korea",
            "NL", "The Netherlands|Holland",
            "RU", "Russian Federation",
            "TR", "Turkey|Türkiye",
            "US", "United States of America");

    private static final Map<String, Known> BY_KEY = load();

    /** A place, with the keys of what its country and its state are called. */
    private record Known(Place place, Set<String> country, Set<String> state) {
        /** Names repeat among the states that the table has; elsewhere a province that it lacks does no harm. */
        boolean liesIn(List<String> areas) {
            if (state.isEmpty()) return areas.isEmpty() || areas.stream().anyMatch(country::contains);
            return areas.stream().allMatch(area -> country.contains(area) || state.contains(area));
        }
    }

    private Gazetteer() {}

    /** Finds a cloud region, or a city such as "Paris". One in another area, such as "Paris, Texas", is not found. */
    static Optional<Place> find(String name) {
        if (name.length() > LONGEST_NAME) return Optional.empty();
        Matcher region = REGION.matcher(name);
        if (region.find())
            return Optional.ofNullable(BY_KEY.get(key(region.group(1)))).map(Known::place);
        List<String> parts = Stream.of(name.split("[,()]"))
                .map(Gazetteer::key)
                .filter(part -> !part.isEmpty())
                .toList();
        if (parts.isEmpty()) return Optional.empty();
        // Azure writes eastus2 as "East US 2".
        Known known = BY_KEY.getOrDefault(parts.get(0), BY_KEY.get(parts.get(0).replace("-", "")));
        return Optional.ofNullable(known)
                .filter(found -> found.liesIn(parts.subList(1, parts.size())))
                .map(Known::place);
    }

    /** Case, accents, spaces and punctuation do not matter. */
    private static String key(String name) {
        String plain = Normalizer.normalize(name, Normalizer.Form.NFKD).toLowerCase(Locale.ROOT);
        return DECORATION
                .matcher(GAP_BEFORE_DIGIT.matcher(plain).replaceAll("-"))
                .replaceAll("");
    }

    private static Map<String, Known> load() {
        CSVFormat format =
                CSVFormat.DEFAULT.builder().setCommentMarker('#').setHeader().get();
        Map<String, Known> byKey = new HashMap<>();
        try (Reader table = new InputStreamReader(
                Objects.requireNonNull(Gazetteer.class.getResourceAsStream("places.csv")), StandardCharsets.UTF_8)) {
            for (CSVRecord row : format.parse(table)) add(row, byKey);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Map.copyOf(byKey);
    }

    private static void add(CSVRecord row, Map<String, Known> byKey) {
        Position position =
                new Position(Double.parseDouble(row.get("latitude")), Double.parseDouble(row.get("longitude")));
        Set<String> country = keys(countryNames(row.get("country")));
        Set<String> state = keys(list(row.get("state")));
        Map<String, Place> named = new HashMap<>();
        Place city = new Place(row.get("city"), position);
        named.put(city.name(), city);
        list(row.get("other names")).forEach(name -> named.put(name, city));
        list(row.get("cloud regions")).forEach(name -> named.put(name, new Place(name, position)));
        named.forEach((name, place) -> {
            if (byKey.put(key(name), new Known(place, country, state)) != null) {
                throw new AssertionError("two built-in places are called " + name);
            }
        });
    }

    private static List<String> countryNames(String code) {
        Locale country = new Locale.Builder().setRegion(code).build();
        List<String> names =
                new ArrayList<>(List.of(code, country.getISO3Country(), country.getDisplayCountry(Locale.ENGLISH)));
        names.addAll(list(COUNTRY_ALIASES.getOrDefault(code, "")));
        return names;
    }

    private static List<String> list(String cell) {
        return cell.isEmpty() ? List.of() : List.of(cell.split("\\|"));
    }

    private static Set<String> keys(List<String> names) {
        return names.stream().map(Gazetteer::key).collect(Collectors.toUnmodifiableSet());
    }
}
