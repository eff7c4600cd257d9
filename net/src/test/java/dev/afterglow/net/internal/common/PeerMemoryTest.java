package dev.afterglow.net.internal.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PeerMemoryTest {
    private static final int MIB = 1 << 20;
    private static final int MEMBERS = 100;

    private final long[] held = new long[MEMBERS];
    private final List<Integer> evicted = new ArrayList<>();
    private final Counters counters = new Counters();
    private final PeerMemory memory = new PeerMemory(48 * MIB, counters, this::evict);

    PeerMemoryTest() {
        for (int peer = 0; peer < MEMBERS; peer++) memory.account(peer);
    }

    private void evict(int peer) {
        evicted.add(peer);
        hold(peer, 0);
    }

    private void hold(int peer, long bytes) {
        memory.account(peer).charge(bytes - held[peer]);
        held[peer] = bytes;
    }

    @Test
    void manySmallHogsThatComeBackGiveWayToOneLargeBriefNeed() {
        for (int tick = 0; tick < 3000; tick++) {
            for (int hog = 1; hog < 60; hog++) {
                hold(hog, MIB);
                memory.enforce();
            }
            // Seven times what any hog holds, for one second in twenty.
            hold(0, tick % 200 >= 190 ? 7 * MIB : 0);
            memory.enforce();
            memory.tick();
        }
        assertThat(evicted).isNotEmpty().doesNotContain(0);
        assertThat(counters.memory().peak()).isEqualTo(48 * MIB);
    }

    @Test
    void aPeerWithinItsShareStaysWhateverItsPast() {
        hold(0, 40 * MIB);
        for (int tick = 0; tick < 100; tick++) memory.tick();
        hold(0, 24 * MIB / MEMBERS);
        hold(1, 20 * MIB);
        hold(2, 19 * MIB);
        memory.addHandshakes(memory.mostHandshakes());
        assertThat(evicted).containsExactly(1);
    }

    @Test
    void framesOnTheirWayToTheLoopAreBounded() {
        assertThat(memory.beginHandOver(16 * MIB)).isTrue();
        assertThat(memory.beginHandOver(1)).isFalse();
        memory.endHandOver(16 * MIB);
        assertThat(memory.beginHandOver(7 * MIB)).isTrue();
        assertThat(memory.beginHandOver(MIB)).isTrue();
        assertThat(memory.beginHandOver(1)).isFalse();
    }
}
