package dev.afterglow.testnet.internal.topology;

import dev.afterglow.testnet.internal.input.Place;
import dev.afterglow.testnet.internal.input.ValidatorFile;
import java.util.List;
import java.util.stream.IntStream;

/** One validator's stake, and where it is. */
public record Site(long stake, Place place) {
    /** The validators of a file, in its order. */
    public static List<Site> allOf(ValidatorFile file) {
        long[] stakes = file.wholeStakes();
        return IntStream.range(0, stakes.length)
                .mapToObj(i -> new Site(stakes[i], file.entries().get(i).place()))
                .toList();
    }

    Site withStake(long other) {
        return new Site(other, place);
    }

    Region region() {
        return Region.of(place.position());
    }
}
