package dev.afterglow.consensus.node.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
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

    @Test
    void turnsGrowUntilASlowDialFitsInOneAndAreShortAgainOnceTheChainMoves() {
        Itinerary itinerary = new Itinerary(List.of(), 0, 141, 0);
        List<Integer> turnedAt = new ArrayList<>();
        List<InetSocketAddress> dialled = List.of();
        for (int second = 0; second <= 200; second++) {
            itinerary.onTime(false, second < 180 ? 141 : 144, TimeUnit.SECONDS.toNanos(second));
            List<InetSocketAddress> wanted = itinerary.addresses(true, () -> TEN.subList(0, 7));
            if (!wanted.equals(dialled)) {
                turnedAt.add(second);
                dialled = wanted;
            }
        }

        assertThat(turnedAt).containsExactly(10, 20, 30, 40, 60, 80, 100, 140, 190, 200);
    }

    @Test
    void aPeerWhoseLinkComesAndGoesCutsNoOtherDialShort() {
        Itinerary itinerary = new Itinerary(List.of(), 1000, 141, 0);
        itinerary.onTime(false, 141, Itinerary.STALLED);
        List<InetSocketAddress> dialled = itinerary.addresses(true, () -> TEN.subList(0, 7));

        assertThat(itinerary.addresses(true, () -> TEN.subList(0, 8))).isEqualTo(dialled);

        List<InetSocketAddress> unlinked = new ArrayList<>(TEN);
        unlinked.remove(dialled.get(0));

        assertThat(itinerary.addresses(true, () -> unlinked))
                .hasSize(Itinerary.MOST_MEMBERS)
                .containsAll(dialled.subList(1, 3))
                .doesNotContain(dialled.get(0));
    }
}
