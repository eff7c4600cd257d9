package dev.afterglow.tools.fuzz;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Output;
import dev.afterglow.consensus.core.Runs;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Stored;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.testnet.internal.sim.StandInCoder;
import dev.afterglow.testnet.internal.sim.StandInKeys;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.util.List;

/** A faulty peer's version 2 messages, of any epoch, fed to a node that votes in the first of several runs. */
final class RunsTarget implements FuzzTarget {
    private static final int FAULTY = 1;
    private static final int AS_DATAGRAM = 1;
    private static final long STEP_NANOS = Parameters.DEFAULT_DELTA.toNanos();
    private static final ChainRules RULES = new ChainRules(0, 1000, 4, 4);
    private static final EpochWire ENVELOPE = new EpochWire(Members.of(0));

    @Override
    public List<byte[]> seeds() {
        Block last = new Block(4, Recording.GENESIS, List.of(), new Stamp(0, 7));
        Signed vote =
                new Signed(FAULTY, new Statement(Kind.NOTAR, 4, 0, last.id().hash()), new byte[Long.BYTES]);
        List<Attested> votes = List.of(new Attested(vote, new byte[0], new byte[1]));
        FinalityProof handover = new FinalityProof(0, last.id(), last.header(), List.of(), votes, List.of());
        Step announcement = step(1, new StreamMessage.Announce(true, 0));
        return List.of(
                Steps.join(List.of(announcement, step(0, new StreamMessage.Root(handover)))),
                Steps.join(List.of(announcement, step(0, new StreamMessage.RootPart(0, 2, handover)))),
                Steps.join(List.of(
                        step(9, new StreamMessage.Announce(false, 7)),
                        step(2, new StreamMessage.BlockRequest(last.id(), 0)))),
                Steps.join(List.of(step(1, new StreamMessage.Batch(new KeyBatch(FAULTY, 0, new byte[1]))))),
                Steps.join(List.of(
                        new Step(AS_DATAGRAM, ENVELOPE.encode(0, vote)),
                        new Step(AS_DATAGRAM, ENVELOPE.encode(1, vote)))));
    }

    @Override
    public boolean run(byte[] input) {
        long now = 0;
        Runs runs = new Runs(
                Members.of(0), new Stored(Stored.Journal.EMPTY, null, null, Recording.GENESIS, List.of()), now);
        runs.handle(new Event.SetsKnown(0, new Members(), new Members()), now);
        runs.handle(new Event.Connected(FAULTY), now);
        runs.flush(now);
        boolean accepted = true;
        for (Step step : Steps.split(input).stream().limit(Playback.MOST_STEPS).toList()) {
            byte[] body = step.body();
            try {
                if ((step.choice() & AS_DATAGRAM) != 0) {
                    runs.handle(ENVELOPE.decodeDatagram(FAULTY, body), now);
                } else if (body.length > 0 && runs.admits(FAULTY, body[0] & 0xff, body.length)) {
                    runs.handle(ENVELOPE.decodeStream(FAULTY, body), now);
                }
            } catch (MalformedException e) {
                accepted = false;
            }
            now += STEP_NANOS;
            for (Output output : runs.flush(now)) {
                Oracles.require(
                        output.effects().stream().noneMatch(effect -> effect instanceof Effect.SyncChain),
                        "one peer cannot end a run");
            }
        }
        return accepted;
    }

    @Override
    public long fixedAllocation() {
        return Playback.ALLOCATION;
    }

    private static Step step(long epoch, StreamMessage message) {
        return new Step(0, ENVELOPE.encode(epoch, message));
    }

    private static final class Members implements Membership {
        static Parameters of(long epoch) {
            return new Parameters(
                    ValidatorSet.equal(6),
                    Recording.GENESIS,
                    1,
                    Parameters.DEFAULT_SLOT,
                    Parameters.DEFAULT_DELTA,
                    16,
                    4,
                    Parameters.Approvals.BY_REFERENCE,
                    true,
                    RULES,
                    epoch);
        }

        @Override
        public Parameters parameters(long epoch) {
            return of(epoch);
        }

        @Override
        public StandInKeys verifier(long epoch) {
            return StandInKeys.knowingAll(of(epoch), 0);
        }

        @Override
        public int self() {
            return 0;
        }

        @Override
        public Setup setup(long epoch) {
            return new Setup(
                    of(epoch), 0, verifier(epoch), new StandInCoder(), BlockSource.EMPTY, Setup.VERIFY_A_QUORUM_AHEAD);
        }

        @Override
        public int linkOf(int validator) {
            return validator;
        }
    }
}
