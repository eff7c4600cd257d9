package dev.afterglow.testnet.internal.topology;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.input.Place;
import dev.afterglow.testnet.internal.input.Position;
import dev.afterglow.testnet.internal.input.RoundTripFile;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntBinaryOperator;

/** The nodes of a run: their stakes, where they are, and the delay between any two. Immutable. */
public final class Topology {
    private static final long ONE_WAY_NANOS_PER_ROUND_TRIP_MICRO = 500;

    /** Directed pairs of cities in use without a measurement: taken from the other direction, or from distance. */
    public record Fallbacks(int reversed, int byDistance) {
        static final Fallbacks NONE = new Fallbacks(0, 0);
    }

    private final ValidatorSet validators;
    private final List<Place> places;
    private final int[] placeOfNode;
    private final IntBinaryOperator roundTripMicros;
    private final Fallbacks fallbacks;

    private Topology(
            ValidatorSet validators,
            List<Place> places,
            int[] placeOfNode,
            IntBinaryOperator roundTripMicros,
            Fallbacks fallbacks) {
        this.validators = validators;
        this.places = places;
        this.placeOfNode = placeOfNode;
        this.roundTripMicros = roundTripMicros;
        this.fallbacks = fallbacks;
    }

    /** Equal stakes, no places and no delay. */
    public static Topology equal(int size) {
        return uniform(ValidatorSet.equal(size), Duration.ZERO);
    }

    /** No places, and the same delay between any two nodes. */
    public static Topology uniform(ValidatorSet validators, Duration oneWay) {
        int micros = Math.toIntExact(oneWay.toNanos() / ONE_WAY_NANOS_PER_ROUND_TRIP_MICRO);
        return new Topology(validators, List.of(), new int[validators.size()], (from, to) -> micros, Fallbacks.NONE);
    }

    /** Delay follows distance. */
    public static Topology byDistance(List<Site> sites) {
        Map<Place, Integer> numbers = new LinkedHashMap<>();
        int[] placeOfNode =
                sites.stream().mapToInt(site -> number(numbers, site.place())).toArray();
        List<Place> places = List.copyOf(numbers.keySet());
        return new Topology(stakesOf(sites), places, placeOfNode, Delays.byDistance(places), Fallbacks.NONE);
    }

    /** Each validator sits in its nearest city, and one way is half the round trip measured from there. */
    public static Topology measured(List<Site> sites, RoundTripFile roundTrips) {
        List<Place> cities = roundTrips.cities().cities();
        Map<Place, Integer> nearest = new HashMap<>();
        Map<Integer, Integer> numbers = new LinkedHashMap<>();
        int[] placeOfNode = sites.stream()
                .map(site -> nearest.computeIfAbsent(site.place(), place -> nearest(cities, place)))
                .mapToInt(city -> number(numbers, city))
                .toArray();
        var delays = new Delays.Measured(
                roundTrips, numbers.keySet().stream().mapToInt(city -> city).toArray());
        List<Place> places = numbers.keySet().stream().map(cities::get).toList();
        return new Topology(stakesOf(sites), places, placeOfNode, delays.micros(), delays.fallbacks());
    }

    public int size() {
        return validators.size();
    }

    public ValidatorSet validators() {
        return validators;
    }

    /** A node's share of all stake, from 0 to 1. For display: thresholds compare whole stakes. */
    public double shareOf(int node) {
        return validators.stakeOf(node) / (double) validators.totalStake();
    }

    /** The time from one node to another, in constant time; zero to itself. */
    public long delayNanos(int from, int to) {
        if (from == to) return 0;
        return ONE_WAY_NANOS_PER_ROUND_TRIP_MICRO * roundTripMicros.applyAsInt(placeOfNode[from], placeOfNode[to]);
    }

    /** The distinct places in use; none if the nodes have no positions. */
    public List<Place> places() {
        return places;
    }

    public Optional<Place> placeOf(int node) {
        return places.isEmpty() ? Optional.empty() : Optional.of(places.get(placeOfNode[node]));
    }

    public Optional<Region> regionOf(int node) {
        return placeOf(node).map(place -> Region.of(place.position()));
    }

    public Fallbacks fallbacks() {
        return fallbacks;
    }

    private static <T> int number(Map<T, Integer> numbers, T key) {
        return numbers.computeIfAbsent(key, unused -> numbers.size());
    }

    private static int nearest(List<Place> cities, Place place) {
        // Several cloud regions may share a position.
        if (cities.contains(place)) return cities.indexOf(place);
        Position position = place.position();
        int nearest = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int city = 0; city < cities.size(); city++) {
            double km = position.kilometresTo(cities.get(city).position());
            if (km < least) {
                least = km;
                nearest = city;
            }
        }
        return nearest;
    }

    private static ValidatorSet stakesOf(List<Site> sites) {
        return ValidatorSet.of(sites.stream().mapToLong(Site::stake).toArray());
    }
}
