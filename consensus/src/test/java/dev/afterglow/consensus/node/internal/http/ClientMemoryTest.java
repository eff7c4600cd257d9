package dev.afterglow.consensus.node.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ClientMemoryTest {
    private final ClientMemory memory = new ClientMemory(100);

    private final class Holding implements ClientMemory.Holder {
        final ClientMemory.Account account = memory.open(this);
        boolean stalling;
        boolean evicted;

        Holding(int bytes) {
            assertThat(account.reserve(bytes)).isTrue();
        }

        @Override
        public boolean isStalling(long now) {
            return stalling;
        }

        @Override
        public void evict() {
            evicted = true;
        }
    }

    @Test
    void theLargestGivesWayToASmallerOneButNotToAnEqual() {
        Holding large = new Holding(60);
        Holding small = new Holding(40);
        assertThat(small.account.reserve(20)).isFalse();
        assertThat(large.account.reserve(1)).isFalse();

        new Holding(1);
        assertThat(large.evicted).isTrue();
        assertThat(small.evicted).isFalse();
        large.account.release(60);
        assertThat(large.account.reserve(1)).isFalse();
        assertThat(memory.load()).isEqualTo(new ClientLoad(41, 100, 3));
    }

    @Test
    void oneThatStallsGivesWayEvenToALargerOneButNeverInVain() {
        Holding slow = new Holding(30);
        Holding busy = new Holding(70);
        slow.stalling = true;
        assertThat(busy.account.reserve(31)).isFalse();
        assertThat(slow.evicted).isFalse();
        assertThat(busy.account.reserve(30)).isTrue();
        assertThat(slow.evicted).isTrue();
    }
}
