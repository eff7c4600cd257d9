package dev.afterglow.testnet.internal.topology;

import dev.afterglow.testnet.internal.input.Place;
import dev.afterglow.testnet.internal.input.Scatter;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The built-in validator set. Its cities are real; its stakes, and each city's share, are made up.
 *
 * <p>The largest fraction x of the validators holds 16x / (15x + 1) of the stake, so the largest fifth holds 80%.
 */
public final class GeoSet {
    public static final int DEFAULT_SIZE = 750;

    private static final long TOTAL_STAKE = 1_000_000_000_000L;

    private GeoSet() {}

    /** The set at this size, largest stake first. It is the same every time. */
    public static List<Site> of(int size) {
        long[] stakes = IntStream.range(0, size)
                .mapToLong(rank -> heldByLargest(rank + 1, size) - heldByLargest(rank, size))
                .toArray();
        List<Place> places = Scatter.placesOf(stakes);
        return IntStream.range(0, size)
                .mapToObj(rank -> new Site(stakes[rank], places.get(rank)))
                .toList();
    }

    private static long heldByLargest(int count, int size) {
        return TOTAL_STAKE * 16 * count / (15L * count + size);
    }
}
