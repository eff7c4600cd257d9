package dev.afterglow.consensus.node.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.common.Links;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What others can make a node keep, queue or hold back. */
class SnapshotBoundsTest {
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private final Shelf<Long> shelf = new Shelf<>();
    private long slot;

    private void advanceTo(long last, long now) {
        while (slot + 8 <= last) {
            slot += 8;
            shelf.put(slot, slot);
            shelf.expire(now);
        }
    }

    @Test
    void nodesOfferTheSameSnapshotsAndForgetThoseNobodyWants() {
        advanceTo(120, 0);
        assertThat(shelf.offer(state -> true, 0)).containsExactly(96L, 64L);
        assertThat(shelf.keepFrom()).isEqualTo(65);

        advanceTo(200, Shelf.OFFER_NANOS - 1);
        assertThat(shelf.keepFrom()).isEqualTo(65);
        shelf.expire(Shelf.OFFER_NANOS);
        assertThat(shelf.keepFrom()).isEqualTo(161);
        assertThat(shelf.offer(state -> state == 200, Shelf.OFFER_NANOS)).containsExactly(200L);
    }

    @Test
    void aSnapshotInUseOutlastsTheChainButNotForEver() {
        advanceTo(32, 0);
        long now = 0;
        for (; shelf.use(32, now) != null; now += 20 * SECOND) {
            advanceTo(slot + 64, now + 20 * SECOND);
        }
        assertThat(now).isEqualTo(Shelf.LONGEST_NANOS);
    }

    @Test
    void askingAllTheTimePinsABoundedNumber() {
        for (int round = 0; round < 100; round++) {
            advanceTo(slot + 32, 0);
            assertThat(shelf.offer(state -> true, 0))
                    .isNotEmpty()
                    .hasSizeLessThanOrEqualTo(SnapshotMessage.Offer.MOST_SNAPSHOTS);
        }
        assertThat(shelf.clear()).hasSizeLessThanOrEqualTo(Shelf.MOST_LEASES + 4);
    }

    @Test
    void whoeverHoldsEveryLeaseCannotEndTheOffers() {
        List<Long> held = new ArrayList<>();
        for (long now = 0; now < Shelf.LONGEST_NANOS; now += 20 * SECOND) {
            advanceTo(slot + 32, now);
            List<Long> offered = shelf.offer(state -> true, now);
            assertThat(offered).isNotEmpty();
            offered.stream().filter(one -> !held.contains(one)).forEach(held::add);
            shelf.expire(now);
            for (long one : held) {
                shelf.use(one, now);
            }
        }
        assertThat(shelf.clear()).hasSizeLessThanOrEqualTo(Shelf.MOST_LEASES + 4);
    }

    @Test
    void guestsCannotCrowdOutPeers() {
        Requests requests = new Requests();
        SnapshotMessage ask = new SnapshotMessage.Ask(0);
        assertThat(IntStream.range(0, 5000).filter(guest -> requests.add(Links.guest(guest), ask)))
                .hasSize(Requests.MOST_IN_ALL);
        assertThat(IntStream.range(0, 99).filter(again -> requests.add(1, ask))).hasSize(Requests.MOST_PER_LINK);
        assertThat(requests.add(2, ask)).isTrue();
        assertThat(Stream.generate(requests::next).limit(3).map(Requests.Turn::link))
                .containsExactly(1, 2, 1);
    }

    @Test
    void onlyAnswersThatAreOwedWaitAndOnlySoManyBytes() {
        Inbox inbox = new Inbox();
        assertThat(inbox.admit(1, 10)).isFalse();
        IntStream.range(0, 990).forEach(request -> inbox.onAsked(request % 10));
        assertThat(IntStream.range(0, 99).filter(answer -> inbox.admit(0, SnapshotMessage.MOST_BYTES)))
                .hasSize(2);
        assertThat(IntStream.range(0, 99).filter(answer -> inbox.admit(1, 10))).hasSize(Inbox.MOST_OWED_PER_LINK);
        assertThat(IntStream.range(2, 10).filter(link -> inbox.admit(link, SnapshotMessage.MOST_BYTES)))
                .hasSize(2);
        inbox.onHandled(0, SnapshotMessage.MOST_BYTES);
        assertThat(inbox.admit(9, SnapshotMessage.MOST_BYTES)).isTrue();
    }
}
