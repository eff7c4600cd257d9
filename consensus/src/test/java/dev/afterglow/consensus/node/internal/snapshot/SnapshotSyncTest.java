package dev.afterglow.consensus.node.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.consensus.node.internal.snapshot.SnapshotSync.Fault;
import dev.afterglow.consensus.node.internal.snapshot.SnapshotSync.Position;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The machine that takes snapshots, against scripted sources that serve a real state. */
class SnapshotSyncTest {
    private static final long TICK = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SLOT = 2000;

    private static Ledger ledger;
    private static CheckpointView view;
    private static SnapshotHead head;

    private enum Source {
        HONEST,
        HIDES_A_KEY,
        CHANGES_A_VALUE,
        STALLS,
        /** Proves a single path at a time. */
        CRAWLS,
        FORGES_THE_HEAD,
        /** Says that it holds every block, and has no snapshot. */
        ARCHIVE
    }

    private record Letter(int link, SnapshotMessage message) {}

    @BeforeAll
    static void makeState(@TempDir Path folder) {
        ledger = new Ledger(folder);
        Block block = new Block(SLOT, ledger.chain.tip(), List.of(), new Stamp(0, 1));
        ledger.executor.apply(block);
        view = ledger.executor.pinCheckpoint();
        head = new SnapshotHead(block.header(), Ledger.signed(view.checkpoint()));
    }

    @AfterAll
    static void close() {
        ledger.close();
    }

    private static final class World implements SnapshotSync.Port {
        final List<Source> sources;
        final List<Letter> inFlight = new ArrayList<>();
        final List<StateEntry> loaded = new ArrayList<>();
        final Set<Integer> suppliers = new TreeSet<>();
        final Map<Integer, Fault> faults = new TreeMap<>();
        final Random random;
        final SnapshotSync sync;
        Position position;
        long sourcesFirstSlot;
        long lastHeld;
        long now;
        boolean seeking;
        boolean installed;

        World(long seed, long tip, Source... sources) {
            this.sources = List.of(sources);
            random = new Random(seed);
            position = new Position(0, tip, false, Long.MAX_VALUE);
            sync = new SnapshotSync(this, tip == 0, 0);
            IntStream.range(0, sources.length).forEach(sync::onLinkUp);
        }

        /** Runs until a snapshot is installed, with answers in a random order. */
        World run(int mostSeconds) {
            long end = now + TimeUnit.SECONDS.toNanos(mostSeconds);
            for (; now < end && !installed; now += TICK) {
                step();
            }
            return this;
        }

        void step() {
            List<Letter> due = new ArrayList<>(inFlight);
            inFlight.clear();
            Collections.shuffle(due, random);
            for (Letter letter : due) {
                SnapshotMessage answer = answer(sources.get(letter.link), letter.message);
                if (answer != null) {
                    sync.onMessage(letter.link, SnapshotMessage.ofFrame(answer.toFrame()), now);
                }
            }
            sync.onTime(now);
        }

        SnapshotMessage answer(Source source, SnapshotMessage request) {
            if (request instanceof SnapshotMessage.Ask ask) {
                lastHeld = ask.held();
                return source == Source.ARCHIVE
                        ? new SnapshotMessage.Offer(0, SLOT + 500, List.of())
                        : new SnapshotMessage.Offer(sourcesFirstSlot, SLOT + 500, List.of(SLOT));
            }
            if (!(request instanceof SnapshotMessage.ChunkRequest range)) {
                return new SnapshotMessage.Head(
                        source == Source.FORGES_THE_HEAD
                                ? new SnapshotHead(head.block(), new SignedCheckpoint(view.checkpoint(), List.of()))
                                : head);
            }
            StateChunk chunk = view.chunk(range.first(), source == Source.CRAWLS ? range.first() : range.last(), 100);
            List<StateEntry> entries = new ArrayList<>(chunk.entries());
            if (source == Source.HIDES_A_KEY && !entries.isEmpty()) {
                entries.remove(0);
            } else if (source == Source.CHANGES_A_VALUE && !entries.isEmpty()) {
                entries.set(0, new StateEntry(entries.get(0).key(), new byte[] {1}));
            }
            return source == Source.STALLS
                    ? null
                    : new SnapshotMessage.Chunk(
                            SLOT, new StateChunk(chunk.first(), chunk.last(), entries, chunk.edges()));
        }

        @Override
        public Position position() {
            return position;
        }

        @Override
        public void send(int link, SnapshotMessage message) {
            inFlight.add(new Letter(link, message));
        }

        @Override
        public boolean isProven(SnapshotHead offered) {
            return !offered.signed().signatures().isEmpty();
        }

        @Override
        public void onSeeking(boolean now) {
            seeking = now;
        }

        @Override
        public void begin(SnapshotHead begun) {
            assertThat(isProven(begun)).isTrue();
        }

        @Override
        public void add(int link, StateChunk chunk, double progress) {
            assertThat(progress).isBetween(0.0, 1.0);
            loaded.addAll(chunk.entries());
            suppliers.add(link);
        }

        @Override
        public void install(SnapshotHead taken) {
            assertThat(loaded).hasSize((int) view.size());
            assertThat(Set.copyOf(loaded))
                    .isEqualTo(Set.copyOf(
                            view.chunk(Paths.FIRST, Paths.LAST, 1 << 20).entries()));
            installed = true;
            position = new Position(SLOT + 1, SLOT, false, Long.MAX_VALUE);
        }

        @Override
        public void abandon() {
            loaded.clear();
        }

        @Override
        public void onFault(int link, Fault fault) {
            faults.put(link, fault);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void liarsAndAStallAreCountedAndRoutedAround(long seed) {
        World world = new World(
                        seed,
                        0,
                        Source.HIDES_A_KEY,
                        Source.STALLS,
                        Source.HONEST,
                        Source.CHANGES_A_VALUE,
                        Source.CRAWLS,
                        Source.HONEST)
                .run(20);

        assertThat(world.installed).isTrue();
        assertThat(world.seeking).isFalse();
        assertThat(world.suppliers).contains(2, 5).doesNotContain(0, 1, 3);
        assertThat(world.faults).isEqualTo(Map.of(0, Fault.FALSE_CHUNK, 1, Fault.STALL, 3, Fault.FALSE_CHUNK));
    }

    @Test
    void aForgedHeadStartsNothingAndAnHonestSourceThatComesLaterIsUsed() {
        World world = new World(1, 0, Source.FORGES_THE_HEAD, Source.HONEST);
        world.sync.onLinkDown(1);
        world.run(15);
        assertThat(world.faults).isEqualTo(Map.of(0, Fault.UNPROVEN_HEAD));
        assertThat(world.seeking).as("blocks are fetched again meanwhile").isFalse();

        world.sync.onLinkUp(1);
        assertThat(world.run(20).installed).isTrue();
    }

    @Test
    void aDownloadGoesOnWhenItsOnlyLinkComesBack() {
        World world = new World(1, 0, Source.HONEST).run(2);
        int before = world.loaded.size();
        assertThat(before).isPositive();
        world.sync.onLinkDown(0);
        world.inFlight.clear();
        world.run(3);
        world.sync.onLinkUp(0);

        assertThat(world.loaded).hasSize(before);
        assertThat(world.run(20).installed).isTrue();
    }

    @Test
    void aNodeWithHistoryKeepsItWhileBlocksAreToBeHad() {
        assertThat(new World(1, 5, Source.HONEST).run(60).installed).isFalse();

        World besideAnArchive = new World(1, 5, Source.HONEST, Source.ARCHIVE);
        besideAnArchive.sourcesFirstSlot = 100;
        assertThat(besideAnArchive.run(29).seeking).isFalse();
        assertThat(besideAnArchive.run(20).installed)
                .as("an archive that delivers nothing is given up")
                .isTrue();

        World leftBehind = new World(1, 5, Source.HONEST);
        leftBehind.sourcesFirstSlot = 100;
        assertThat(leftBehind.run(15).installed).isTrue();
    }

    @Test
    void noSnapshotIsTakenPastTheHaltOrOfAShortChain() {
        World halting = new World(1, 0, Source.HONEST);
        halting.position = new Position(0, 0, false, SLOT - 1);
        World near = new World(1, 0, Source.HONEST);
        near.position = new Position(0, SLOT - SnapshotSync.WORTH_SLOTS + 1, false, Long.MAX_VALUE);

        assertThat(List.of(halting.run(20), near.run(20))).noneMatch(world -> world.installed || world.seeking);
    }

    @Test
    void theSnapshotIsHeldUntilTheBlocksAfterItHaveCome() {
        World world = new World(1, 0, Source.HONEST).run(20);
        world.installed = false;
        assertThat(world.run(10).lastHeld).isEqualTo(SLOT);

        world.position = new Position(SLOT + 1, SLOT + 490, false, Long.MAX_VALUE);
        assertThat(world.run(10).lastHeld).isZero();
    }
}
