package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Stored;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** One node at the edges of its runs, driven by hand. It is v0 of five equal validators, and link 10 + v leads to v. */
class RunsTest {
    private static final int EPOCH_SLOTS = 8;
    private static final int TOLERANCE_MILLIS = 1000;
    private static final ChainRules RULES = new ChainRules(0, TOLERANCE_MILLIS, 4, EPOCH_SLOTS);

    private record Asked(long epoch, Effect effect) {}

    private final List<Asked> asked = new ArrayList<>();
    private int size = 5;
    private Runs runs;
    private long now;

    @Test
    void aHandoverIsSyncedBeforeTheFloorRisesAndTheNextRunBeginsInTheWindowAfterIt() {
        start(Stored.Journal.EMPTY, null);
        Block last = block(0, 10, new BlockId(7, Hash.ZERO), 0);

        pull(handover(last));
        assertThat(effects(Effect.StoreHandover.class)).hasSize(1);
        assertThat(effects(Effect.RaiseFloor.class)).isEmpty();
        assertThat(runs.epoch()).isZero();

        handle(new Event.ChainSynced());
        assertThat(asked)
                .contains(new Asked(1, new Effect.RaiseFloor(0)), new Asked(1, new Effect.ParentReady(13, last.id())));

        vote(1, 1, new Statement(Kind.SKIP, 12, 0, Hash.ZERO));
        assertThat(effects(Effect.Dropped.class)).containsExactly(new Effect.Dropped(1, Drop.BELOW_ROOT));
    }

    @Test
    void keysAreMadeAheadAndAgainAfterAnOvershoot() {
        start(Stored.Journal.EMPTY, null);
        assertThat(asked).contains(new Asked(1, new Effect.GenerateKeys(0)));

        pull(handover(block(0, 17, new BlockId(7, Hash.ZERO), 0)));
        handle(new Event.ChainSynced());

        assertThat(runs.epoch()).isEqualTo(2);
        assertThat(asked).contains(new Asked(2, new Effect.GenerateKeys(1)));
    }

    @Test
    void neitherAVoidBlockNorAnOrdinaryOneEndsARun() {
        for (Block block : List.of(block(0, 9, new BlockId(8, Hash.ZERO), 0), block(0, 7, Fixtures.GENESIS, 0))) {
            start(Stored.Journal.EMPTY, null);
            pull(handover(block));
            assertThat(effects(Effect.StoreHandover.class)).isEmpty();
        }
    }

    @Test
    void aSetWhoseRunHasEndedCannotLeadPastThePresentOne() {
        FinalityProof forged = handover(block(0, 8000, Fixtures.GENESIS, 0));
        start(Stored.Journal.EMPTY, handover(block(0, 8, Fixtures.GENESIS, 0)));
        pull(forged);
        assertThat(effects(Effect.StoreHandover.class)).isEmpty();

        start(Stored.Journal.EMPTY, null);
        handle(new Event.SetsKnown(5, new Members(), new Members()));
        pull(forged);
        assertThat(effects(Effect.StoreHandover.class)).isEmpty();
    }

    @Test
    void aVerifierTakesAVoidBlockOnlyAsTheWitnessOfItsAncestor() throws InvalidProofException {
        Block last = block(0, 8, Fixtures.GENESIS, 0);
        FinalityProof ofVoid = handover(block(0, 9, last.id(), 0));
        ProofChecker checker = new ProofChecker(parameters(0), new FakeKeys(0, parameters(0), false));

        checker.checkHandover(ofVoid.of(last.header(), List.of(ofVoid.header())));
        assertThatThrownBy(() -> checker.checkFinality(ofVoid)).hasMessageStartingWith("void block");
        assertThatThrownBy(() -> checker.checkFinality(ofVoid.ofCertified()))
                .hasMessageContaining("own header is missing");
    }

    @Test
    void aJournalThatWasRolledBackIsFoundOutInALaterRun() {
        start(Stored.Journal.EMPTY, null);
        passAudit(0);
        pull(handover(block(0, 8, Fixtures.GENESIS, 0)));
        handle(new Event.ChainSynced());
        Statement forgotten = new Statement(Kind.SKIP, 9, 0, Hash.ZERO);

        stream(1, 1, new StreamMessage.Witness(List.of(FakeKeys.signed(0, forgotten)), true));

        assertThat(asked).contains(new Asked(1, new Effect.RefuseToSign(1, forgotten)));
    }

    @Test
    void theSlotThatRecoverWroteHoldsInTheNextRun() {
        start(new Stored.Journal(new Floor(0, 11), 11, Map.of()), handover(block(0, 8, Fixtures.GENESIS, 0)));
        passAudit(1);

        pass(5000);

        assertThat(journaled(Kind.SKIP)).containsExactly(11L, 12L);
    }

    @Test
    void withoutAJournalANodeFollowsHandoversAndNeverVotes() {
        start(null, null);
        pull(handover(block(0, 8, Fixtures.GENESIS, 0)));
        handle(new Event.ChainSynced());
        pass(5000);

        assertThat(runs.epoch()).isEqualTo(1);
        assertThat(effects(Effect.Entered.class)).hasSize(2).noneMatch(Effect.Entered::voting);
        assertThat(effects(Effect.GenerateKeys.class)).isEmpty();
        assertThat(streamed(StreamMessage.BlockRequest.class)).isNotEmpty();
    }

    @Test
    void aNodeThatKnowsOnlyTheLatestSetsAsksForThoseOfTheHandoverThatItIsOffered() {
        start(Stored.Journal.EMPTY, null);
        handle(new Event.SetsKnown(5, new Members(), new Members()));

        stream(5, 1, new StreamMessage.Announce(true, 4));
        pass(200);

        assertThat(effects(Effect.Behind.class)).containsExactly(new Effect.Behind(11, 4));
    }

    @Test
    void earlyVotesCountOnceTheirRunBeginsAndAFloodTakesNoOtherPeersRoom() {
        start(Stored.Journal.EMPTY, null);
        Signed junk = new Signed(14, new Statement(Kind.SKIP, 9, 0, Hash.ZERO), new byte[Signed.MAX_SIGNATURE_BYTES]);
        for (int i = 0; i < 4000; i++) {
            runs.handle(new Event.InEpoch(7, new Event.Received(14, junk)), now);
        }
        assertThat(runs.earlyBytes()).isBetween(Bounds.EARLY_MESSAGE_BYTES / 4, Bounds.EARLY_MESSAGE_BYTES / 2);
        for (int validator = 1; validator <= 3; validator++) {
            vote(1, validator, new Statement(Kind.SKIP, 9, 0, Hash.ZERO));
        }

        pull(handover(block(0, 8, Fixtures.GENESIS, 0)));
        handle(new Event.ChainSynced());

        Certificate skip = new Certificate(Certificate.Type.SKIP, 9, Hash.ZERO);
        assertThat(asked).contains(new Asked(1, new Effect.Certified(skip, Strength.WEAK)));
    }

    @Test
    void aLongHandoverIsServedAndPulledInParts() {
        size = StreamMessage.MAX_SIGNED + 100;
        FinalityProof handover = handover(block(0, 8, Fixtures.GENESIS, 0));
        start(null, handover);
        stream(0, 1, new StreamMessage.RootRequest());
        stream(0, 1, new StreamMessage.RootPartRequest(8, 1));
        List<StreamMessage.RootPart> parts = streamed(StreamMessage.RootPart.class);
        assertThat(parts).hasSize(2);

        start(null, null);
        stream(1, 1, new StreamMessage.Announce(true, 0));
        parts.forEach(part -> stream(0, 1, part));

        assertThat(effects(Effect.StoreHandover.class))
                .singleElement()
                .satisfies(stored -> assertThat(stored.proof().header()).isEqualTo(handover.header()));
    }

    @Test
    void aNotarVoteWaitsUntilTheClockIsWithinTheToleranceOfTheBlocksTime() {
        start(Stored.Journal.EMPTY, null);
        passAudit(0);
        deliver(block(0, 1, Fixtures.GENESIS, TOLERANCE_MILLIS + 600));

        pass(599);
        assertThat(journaled(Kind.NOTAR)).isEmpty();
        pass(1);
        assertThat(journaled(Kind.NOTAR)).containsExactly(1L);
    }

    @Test
    void aBlockAYearAheadTimesOutAndGetsAFallbackVoteOnlyOnceItsTimeHasCome() {
        long year = Duration.ofDays(365).toMillis();
        start(Stored.Journal.EMPTY, null);
        passAudit(0);
        Block block = block(0, 1, Fixtures.GENESIS, year);
        deliver(block);
        vote(0, 1, Fixtures.statement(Kind.NOTAR, block.id()));
        vote(0, 2, Fixtures.statement(Kind.NOTAR, block.id()));

        pass(5000);
        assertThat(journaled(Kind.SKIP)).containsExactly(1L, 2L, 3L, 4L);
        assertThat(journaled(Kind.NOTAR_FALLBACK)).isEmpty();

        handle(new Event.WallClock(year));
        pass(250);
        assertThat(journaled(Kind.NOTAR_FALLBACK)).containsExactly(1L);
    }

    @Test
    void aBlockOfAnotherEpochGetsNoVote() {
        start(Stored.Journal.EMPTY, null);
        passAudit(0);

        deliver(block(1, 1, Fixtures.GENESIS, 0));

        assertThat(effects(Effect.Dropped.class))
                .extracting(Effect.Dropped::reason)
                .containsExactly(Drop.BAD_BLOCK);
        assertThat(journaled(Kind.NOTAR)).isEmpty();
    }

    private void start(Stored.@Nullable Journal journal, @Nullable FinalityProof handover) {
        asked.clear();
        runs = new Runs(parameters(0), new Stored(journal, null, handover, Fixtures.GENESIS, List.of()), now);
        handle(new Event.SetsKnown(0, new Members(), new Members()));
        IntStream.rangeClosed(1, 4).forEach(validator -> handle(new Event.Connected(10 + validator)));
    }

    private void passAudit(long epoch) {
        stream(epoch, 1, new StreamMessage.Witness(List.of(), true));
        stream(epoch, 2, new StreamMessage.Witness(List.of(), true));
    }

    /** Has v1 announce the next run, and answer the request that follows. */
    private void pull(FinalityProof handover) {
        stream(Math.max(1, RULES.epochAfter(handover.block().slot())), 1, new StreamMessage.Announce(true, 0));
        pass(125);
        assertThat(streamed(StreamMessage.RootRequest.class)).hasSize(1);
        stream(0, 1, new StreamMessage.Root(handover));
    }

    private void deliver(Block block) {
        Schedule schedule = parameters(0).schedule();
        int leader = schedule.leader(block.slot());
        byte[] content = ByteWriter.encode(block.transactions(), Block::writeTransactions);
        Slice slice = Slice.unsigned(block.slot(), 0, true, block.parent(), content)
                .withStamp(block.header().stamp());
        for (Shred shred : new ShredCoder()
                .encode(slice.withSignature(
                        FakeKeys.signed(leader, slice.statement()).signature()))) {
            int relay = schedule.relay(shred.slot(), 0, shred.index());
            handle(new Event.Received(10 + (relay == 0 ? leader : relay), shred));
        }
    }

    private void vote(long epoch, int validator, Statement statement) {
        EpochWire wire = new EpochWire(parameters(0));
        handle(wire.decodeDatagram(10 + validator, wire.encode(epoch, FakeKeys.signed(validator, statement))));
    }

    private void stream(long epoch, int validator, StreamMessage message) {
        EpochWire wire = new EpochWire(parameters(0));
        byte[] frame = wire.encode(epoch, message);
        assertThat(runs.admits(10 + validator, frame[0], frame.length)).isTrue();
        handle(wire.decodeStream(10 + validator, frame));
    }

    private void pass(long milliseconds) {
        long end = now + milliseconds * Fixtures.MILLISECOND;
        while (runs.nextWake() <= end) {
            now = Math.max(now, runs.nextWake());
            flush();
        }
        now = end;
    }

    private void handle(Event event) {
        runs.handle(event, now);
        flush();
    }

    /** The journal syncs and keys are made at once. The chain store's syncs are left to the test. */
    private void flush() {
        List<Event> answers = new ArrayList<>();
        for (Output output : runs.flush(now)) {
            long epoch = output.audience().epoch();
            for (Effect effect : output.effects()) {
                asked.add(new Asked(epoch, effect));
                if (effect instanceof Effect.Sync) {
                    answers.add(new Event.Synced());
                } else if (effect instanceof Effect.GenerateKeys generate) {
                    answers.add(
                            new Event.InEpoch(epoch, new Event.KeysGenerated(FakeKeys.batchOf(0, generate.batch()))));
                }
            }
        }
        answers.forEach(this::handle);
    }

    private <T> List<T> effects(Class<T> type) {
        return asked.stream()
                .map(Asked::effect)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    private <T> List<T> streamed(Class<T> type) {
        return effects(Effect.Stream.class).stream()
                .map(Effect.Stream::message)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    private List<Long> journaled(Kind kind) {
        return effects(Effect.Journal.class).stream()
                .map(Effect.Journal::statement)
                .filter(entry -> entry.kind() == kind)
                .map(Statement::slot)
                .toList();
    }

    private static Block block(long epoch, long slot, BlockId parent, long timeMillis) {
        return new Block(slot, parent, List.of(), new Stamp(epoch, timeMillis));
    }

    private FinalityProof handover(Block last) {
        List<Attested> votes = Fixtures.signedBy(
                Kind.NOTAR, last.id(), IntStream.range(1, size).toArray());
        return new FinalityProof(0, last.id(), last.header(), List.of(), votes, List.of());
    }

    /** Another validator leads the first window. */
    private Parameters parameters(long epoch) {
        ValidatorSet validators = ValidatorSet.equal(size);
        long seed = LongStream.iterate(0, next -> next + 1)
                .filter(next -> new Schedule(validators, next).leader(1) != 0)
                .findFirst()
                .orElseThrow();
        return new Parameters(
                validators,
                Fixtures.GENESIS,
                seed,
                Parameters.DEFAULT_SLOT,
                Parameters.DEFAULT_DELTA,
                16,
                4,
                Parameters.Approvals.BY_REFERENCE,
                true,
                RULES,
                epoch);
    }

    private final class Members implements Membership {
        @Override
        public Parameters parameters(long epoch) {
            return RunsTest.this.parameters(epoch);
        }

        @Override
        public FakeKeys verifier(long epoch) {
            return new FakeKeys(0, parameters(epoch), false);
        }

        @Override
        public int self() {
            return 0;
        }

        @Override
        public Setup setup(long epoch) {
            return new Setup(
                    parameters(epoch),
                    0,
                    verifier(epoch),
                    new ShredCoder(),
                    BlockSource.EMPTY,
                    Setup.VERIFY_A_QUORUM_AHEAD);
        }

        @Override
        public int linkOf(int validator) {
            return 10 + validator;
        }
    }
}
