package dev.afterglow.consensus.node.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.follow.FollowMessage.Reply;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.net.internal.common.Links;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A follower in virtual time, whose sources are real feeds of one chain with their replies tampered with. */
class FollowerTest {
    private static final long TICK = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long TIP = 70;
    private static final int LIAR = 1;
    private static final int HONEST = 2;

    private static @TempDir Path shared;
    private static ChainStore truth;

    private final Queue<Runnable> wire = new ArrayDeque<>();
    private final Map<Integer, Feed> feeds = new HashMap<>();
    private final Map<Integer, SourceFault> faults = new HashMap<>();
    private final List<BlockHeader> committed = new ArrayList<>();
    private final List<Block> stored = new ArrayList<>();
    private final List<FollowMessage> requests = new ArrayList<>();
    private long fixedThrough = Long.MAX_VALUE;
    private long now;

    private ChainStore own;
    private final Follower follower = new Follower(ProvenChain.GENESIS.rules(), new Follower.Port() {
        @Override
        public BlockHeader tip() {
            return own.tipHeader();
        }

        @Override
        public @Nullable ProofChecker checker(long epoch) {
            return epoch <= fixedThrough ? ProvenChain.checker(epoch) : null;
        }

        @Override
        public void send(int link, FollowMessage message) {
            Feed feed = Objects.requireNonNull(feeds.get(link));
            if (FollowMessage.decode(message.encode()) instanceof FollowMessage.Request request) {
                requests.add(request);
                feed.onRequest(link, request);
                feed.answerNext();
            } else {
                feed.onWatch(link, ((FollowMessage.Watch) message).on());
                feed.announce();
            }
        }

        @Override
        public void store(Block block) {
            stored.add(block);
            own.put(block);
        }

        @Override
        public void commit(FinalityProof proof) {
            committed.add(Objects.requireNonNull(proof.header()));
            ProvenChain.commit(own, proof);
        }

        @Override
        public void onFault(int link, SourceFault fault, String detail) {
            assertThat(faults.put(link, fault)).isNull();
        }
    });

    /** Epoch 1 has more bytes than fit one reply. */
    @BeforeAll
    static void makeChain() {
        truth = ProvenChain.open(shared.resolve("truth"));
        ProvenChain.grow(truth, 16, 0);
        ProvenChain.grow(truth, 32, 12);
        ProvenChain.grow(truth, TIP, 0);
    }

    @AfterAll
    static void closeChain() {
        truth.close();
    }

    @BeforeEach
    void open(@TempDir Path folder) {
        own = ProvenChain.open(folder.resolve("own"));
    }

    @AfterEach
    void onlyTheTrueChainWasStored() {
        own.close();
        assertThat(stored).allMatch(block -> block.equals(truth.committed(block.slot())));
    }

    /** A reply that is changed to null is never sent. */
    private void connect(int link, ChainStore chain, Function<Reply, @Nullable Reply> tamper) {
        feeds.put(
                link,
                new Feed(
                        chain,
                        (to, frame) -> wire.add(() -> {
                            FollowMessage message = FollowMessage.decode(frame);
                            if (message instanceof FollowMessage.Held held) {
                                follower.onHeld(link, held, now);
                                return;
                            }
                            Reply reply = tamper.apply((Reply) message);
                            if (reply != null) {
                                follower.onReply(link, reply, now);
                            }
                        }),
                        to -> 0));
        follower.addSource(link);
    }

    private void run(double seconds) {
        long end = now + (long) (seconds * 1e9);
        for (; now <= end; now += TICK) {
            follower.onTime(now);
            while (!wire.isEmpty()) {
                wire.remove().run();
            }
        }
    }

    private static Block at(long slot) {
        return Objects.requireNonNull(truth.committed(slot));
    }

    private static Reply alone(Block block, long epoch) {
        return new Reply(ProvenChain.prove(block, epoch), List.of(block));
    }

    private static FinalityProof proofIn(Reply reply) {
        return Objects.requireNonNull(reply.proof());
    }

    @Test
    void itCatchesUpWithoutAWaitAndStopsAtEachLastBlockForItsHandover() {
        connect(HONEST, truth, reply -> reply);
        run(0);

        assertThat(own.tip()).isEqualTo(truth.tip());
        assertThat(committed).extracting(BlockHeader::slot).containsExactly(16L, 32L, 48L, 64L, TIP);
        assertThat(requests)
                .hasSize(6)
                .filteredOn(FollowMessage.BlockRequest.class::isInstance)
                .hasSize(1);
        assertThat(faults).isEmpty();
    }

    static Stream<Arguments> lies() {
        Block forged = new Block(5, at(4).id(), List.of(new byte[1]), new Stamp(0, 5));
        Block voided = new Block(17, at(16).id(), List.of(), new Stamp(0, 17));
        return Stream.of(
                lie(
                        "a forged block under the true proof",
                        SourceFault.FALSE_BLOCK,
                        reply -> new Reply(reply.proof(), List.of(forged))),
                lie(
                        "a forged ancestor",
                        SourceFault.FALSE_BLOCK,
                        reply -> new Reply(ProvenChain.prove(at(6), 0), List.of(at(6), forged))),
                lie("a truly certified void block", SourceFault.FALSE_BLOCK, reply -> alone(voided, 0)),
                lie("no proof", SourceFault.FALSE_PROOF, reply -> new Reply(null, reply.blocks())),
                lie("too few votes", SourceFault.FALSE_PROOF, reply -> {
                    FinalityProof proof = proofIn(reply);
                    return new Reply(
                            new FinalityProof(
                                    0,
                                    proof.block(),
                                    proof.header(),
                                    List.of(),
                                    proof.messages().subList(0, 3),
                                    List.of()),
                            reply.blocks());
                }),
                lie(
                        "another epoch's signatures",
                        SourceFault.FALSE_PROOF,
                        reply -> new Reply(
                                new FinalityProof(
                                        0,
                                        forged.id(),
                                        forged.header(),
                                        List.of(),
                                        ProvenChain.prove(forged, 1).messages(),
                                        List.of()),
                                List.of(forged))),
                lie("silence", SourceFault.STALL, reply -> null));
    }

    private static Arguments lie(String name, SourceFault fault, Function<Reply, @Nullable Reply> tamper) {
        return Arguments.of(Named.of(name, tamper), fault);
    }

    @ParameterizedTest
    @MethodSource("lies")
    void aFaultySourceIsCountedAndLeftAndDelaysItASecondAtMost(
            Function<Reply, @Nullable Reply> tamper, SourceFault fault) {
        connect(LIAR, truth, tamper);
        connect(HONEST, truth, reply -> reply);

        run(1);
        assertThat(own.tip()).isEqualTo(truth.tip());

        run(21);
        assertThat(faults).containsExactly(Map.entry(LIAR, fault));
    }

    @Test
    void theKeysOfAnEndedRunCannotAddASecondLastBlock() {
        fixedThrough = 0;
        connect(HONEST, truth, reply -> reply);
        run(0);
        follower.removeSource(HONEST);

        connect(LIAR, truth, reply -> alone(new Block(18, at(15).id(), List.of(), new Stamp(0, 18)), 0));
        run(2);

        assertThat(own.tip()).isEqualTo(at(16).id());
        assertThat(faults).containsExactly(Map.entry(LIAR, SourceFault.FALSE_PROOF));
    }

    @Test
    void anotherSourceFinishesAStretchWhoseFirstSourceLiesHalfway() {
        connect(LIAR, truth, reply -> reply.proof() == null ? new Reply(null, List.of(at(3))) : reply);
        run(0);
        assertThat(faults).containsExactly(Map.entry(LIAR, SourceFault.FALSE_BLOCK));
        assertThat(own.tip()).isEqualTo(at(16).id());

        connect(HONEST, truth, reply -> reply);
        run(0);

        assertThat(own.tip()).isEqualTo(truth.tip());
        assertThat(stored).doesNotHaveDuplicates();
    }

    @Test
    void itWaitsForAnEpochsSetAndAMadeUpEpochHoldsNothingUp() {
        fixedThrough = 1;
        connect(LIAR, truth, reply -> alone(new Block(900, at(TIP).id(), List.of(), new Stamp(56, 900)), 56));
        connect(HONEST, truth, reply -> reply);
        run(5);
        assertThat(own.tip()).isEqualTo(at(32).id());

        fixedThrough = 9;
        run(0);

        assertThat(own.tip()).isEqualTo(truth.tip());
        assertThat(faults).doesNotContainKey(HONEST);
    }

    @Test
    void itAsksNothingOfASourceThatHasPrunedAndGoesOnFromASnapshot(@TempDir Path folder) {
        try (ChainStore pruned = ProvenChain.open(folder.resolve("pruned"))) {
            pruned.beginAt(at(48).header());
            ProvenChain.grow(pruned, TIP, 0);
            connect(HONEST, pruned, reply -> reply);
            run(30);
            assertThat(requests).isEmpty();

            own.beginAt(at(48).header());
            run(0);

            assertThat(own.tip()).isEqualTo(truth.tip());
            assertThat(faults).isEmpty();
        }
    }

    @Test
    void aFeedServesPeersFirstAndBuildsNothingForALinkThatDoesNotRead() {
        int guest = Links.guest(0);
        int deaf = Links.guest(1);
        List<Integer> served = new ArrayList<>();
        Feed feed = new Feed(truth, (link, frame) -> served.add(link), link -> link == deaf ? 1 << 20 : 0);
        for (int link : List.of(deaf, guest, guest, 3)) {
            feed.onRequest(link, new FollowMessage.ProofRequest(64));
        }

        assertThat(IntStream.generate(feed::answerNext).limit(4).filter(bytes -> bytes > 0))
                .hasSize(2);
        assertThat(served).containsExactly(3, guest);
    }
}
