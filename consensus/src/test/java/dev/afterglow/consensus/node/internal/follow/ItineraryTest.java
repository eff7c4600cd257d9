package dev.afterglow.consensus.node.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ItineraryTest {
    private static final List<InetSocketAddress> TEN = IntStream.range(0, 10)
            .mapToObj(port -> InetSocketAddress.createUnresolved("127.0.0.1", port))
            .toList();

    @Test
    void aValidatorDialsNobodyUntilItsChainStandsStillAndStopsWhenItsOwnCoreCommits() {
        Itinerary itinerary = new Itinerary(TEN, 0, 5, 0);
        itinerary.onTime(true, 5, Itinerary.STALLED - 1);
        assertThat(itinerary.addresses(true, List::of)).isEmpty();

        itinerary.onTime(true, 5, Itinerary.STALLED);
        itinerary.onFollowed(9, Itinerary.STALLED);
        itinerary.onTime(true, 9, Itinerary.STALLED);
        assertThat(itinerary.addresses(true, List::of)).hasSize(Itinerary.MOST_TOLD);

        itinerary.onTime(true, 10, Itinerary.STALLED);
        assertThat(itinerary.follows()).isFalse();
    }

    @Test
    void aLeaverFollowsItsPeersAndThenTheMembersInTurn() {
        Itinerary itinerary = new Itinerary(List.of(), 0, 5, 0);
        itinerary.onTime(false, 5, 0);
        assertThat(itinerary.follows()).isTrue();
        assertThat(itinerary.addresses(true, () -> TEN)).isEmpty();
        assertThat(itinerary.addresses(false, () -> TEN)).isEqualTo(TEN.subList(0, 3));

        itinerary.onTime(false, 5, Itinerary.STALLED);

        assertThat(itinerary.addresses(false, () -> TEN)).isEqualTo(TEN.subList(3, 6));
        assertThat(itinerary.addresses(true, () -> TEN)).isNotEmpty();

        itinerary.onTime(false, 200, Itinerary.STALLED + Itinerary.RECOVERED);

        assertThat(itinerary.addresses(true, () -> TEN)).isEmpty();
    }
}
