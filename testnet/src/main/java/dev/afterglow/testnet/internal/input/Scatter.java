package dev.afterglow.testnet.internal.input;

import java.util.ArrayList;
import java.util.List;

/** Spreads stake that has no position over real cities, each with a share that is made up. */
public final class Scatter {
    private static final List<City> CITIES = List.of(
            new City("Frankfurt", 240),
            new City("Amsterdam", 170),
            new City("London", 70),
            new City("Vilnius", 35),
            new City("Paris", 30),
            new City("Warsaw", 20),
            new City("Stockholm", 20),
            new City("Madrid", 15),
            new City("Dublin", 15),
            new City("Zurich", 10),
            new City("Bucharest", 10),
            new City("Helsinki", 5),
            new City("Washington", 50),
            new City("New York", 40),
            new City("Chicago", 25),
            new City("Los Angeles", 20),
            new City("Salt Lake City", 15),
            new City("Dallas", 15),
            new City("Toronto", 10),
            new City("Miami", 5),
            new City("Tokyo", 80),
            new City("Singapore", 40),
            new City("Hong Kong", 15),
            new City("Seoul", 10),
            new City("Mumbai", 5),
            new City("Dubai", 5),
            new City("Sao Paulo", 10),
            new City("Santiago", 3),
            new City("Sydney", 7),
            new City("Johannesburg", 5));

    private record City(Place place, int permille) {
        City(String name, int permille) {
            this(Gazetteer.find(name).orElseThrow(), permille);
        }
    }

    private Scatter() {}

    /** A place for each stake: the city that is furthest behind its share. The stakes add up to at most 10^15. */
    public static List<Place> placesOf(long[] largestFirst) {
        long[] given = new long[CITIES.size()];
        long soFar = 0;
        List<Place> places = new ArrayList<>();
        for (long stake : largestFirst) {
            soFar += stake;
            int city = furthestBehind(given, soFar);
            given[city] += stake;
            places.add(CITIES.get(city).place());
        }
        return places;
    }

    private static int furthestBehind(long[] given, long soFar) {
        int chosen = 0;
        long mostOwed = Long.MIN_VALUE;
        for (int city = 0; city < given.length; city++) {
            long owed = soFar * CITIES.get(city).permille() - 1000 * given[city];
            if (owed > mostOwed) {
                mostOwed = owed;
                chosen = city;
            }
        }
        return chosen;
    }
}
