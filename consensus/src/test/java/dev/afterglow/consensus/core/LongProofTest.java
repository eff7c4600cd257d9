package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Root proofs that are longer than a frame, between a node that holds one and a node that is behind. */
final class LongProofTest {
    private static final int VALIDATORS = 6500;

    /** Each of 60% of the validators brings a batch signature and a path, as long as real ones. */
    private static final FinalityProof FIRST = proofOf(100);

    private final List<Effect> ofServer = new ArrayList<>();
    private final List<Effect> ofAsker = new ArrayList<>();

    @Test
    void inVersion2ItArrivesInPartsWhileTheServersRootMovesOn() {
        assertThat(Wire.encode(new StreamMessage.Root(FIRST))).hasSizeGreaterThan(Wire.MAX_FRAME_BYTES);
        Harness server = server(true);
        Harness asker = asker(true);
        carry(ofAsker, server);
        carry(ofServer, asker);

        server.stream(2, new StreamMessage.Status(200, false));
        server.pass(130);
        server.stream(2, new StreamMessage.Root(proofOf(200)));
        server.stream(3, new StreamMessage.RootRequest());
        assertThat(server.replica.root().slot()).isEqualTo(200);

        while (carry(ofAsker, server)) {
            assertThat(asker.replica.holdings().proofParts()).isLessThan(new Bounds(asker.parameters).rootProof());
            asker.pass(400);
            carry(ofServer, asker);
        }
        assertThat(asker.replica.root()).isEqualTo(FIRST.block());
        assertThat(asker.replica.holdings().proofParts()).isZero();
    }

    @Test
    void eachPartIsServedOnceForEachRequestOfTheWhole() {
        Harness server = server(true);
        server.stream(1, new StreamMessage.RootRequest());
        ofServer.clear();
        IntStream.of(2, 1, 1).forEach(index -> server.stream(1, new StreamMessage.RootPartRequest(100, index)));
        server.stream(2, new StreamMessage.RootPartRequest(100, 2));

        assertThat(ofServer).filteredOn(Effect.Stream.class::isInstance).hasSize(1);
        assertThat(ofServer).filteredOn(Effect.Dropped.class::isInstance).hasSize(3);
    }

    @Test
    void partsThatWouldOutgrowAnyProofOrThatStopAreLetGo() {
        FinalityProof part = ProofParts.split(FIRST).get(0);
        Harness asker = asker(true);
        asker.stream(1, new StreamMessage.RootPart(0, 9, part));
        assertThat(asker.replica.holdings().proofParts()).isPositive();
        asker.stream(2, new StreamMessage.Status(100, false));
        asker.pass(2000);
        assertThat(asker.replica.holdings().proofParts()).isZero();

        asker.stream(2, new StreamMessage.RootPart(0, 1000, part));
        assertThat(asker.replica.holdings().proofParts()).isZero();
        assertThat(ofAsker).contains(new Effect.Dropped(2, Drop.BAD_PROOF));
    }

    @Test
    void inVersion1BothEndsReportIt() {
        Harness asker = asker(false);
        carry(ofAsker, server(false));
        asker.pass(1000);

        assertThat(ofServer).containsExactly(new Effect.Fired(Rule.ROOT_PROOF_TOO_LARGE, 100));
        assertThat(ofAsker).contains(new Effect.Fired(Rule.ROOT_REQUEST_UNANSWERED, 0));
    }

    /** Passes on what was sent to validator 1 about proofs, as the node would read it. Each end is the other's 1. */
    private static boolean carry(List<Effect> effects, Harness to) {
        List<byte[]> frames = effects.stream()
                .filter(effect -> effect instanceof Effect.Stream sent && sent.peer() == 1)
                .map(effect -> Wire.encode(((Effect.Stream) effect).message()))
                .filter(frame -> Set.of(Wire.ROOT_REQUEST, Wire.ROOT_PART, Wire.ROOT_PART_REQUEST)
                        .contains((int) frame[0]))
                .toList();
        effects.clear();
        for (byte[] frame : frames) {
            assertThat(frame).hasSizeLessThan(3 << 20);
            assertThat(to.replica.admits(1, frame[0], frame.length)).isTrue();
            to.stream(1, Wire.decodeStream(frame));
        }
        return !frames.isEmpty();
    }

    private Harness server(boolean version2) {
        Harness node = new Harness(parameters(version2), ofServer::add);
        node.disk.apply(new Effect.StoreRoot(FIRST));
        node.start(false, Setup.VERIFY_A_QUORUM_AHEAD);
        ofServer.clear();
        return node;
    }

    private Harness asker(boolean version2) {
        Harness node = new Harness(parameters(version2), ofAsker::add);
        node.start(false, Setup.VERIFY_A_QUORUM_AHEAD);
        node.stream(1, new StreamMessage.Status(100, false));
        node.pass(130);
        return node;
    }

    private static Parameters parameters(boolean version2) {
        return Fixtures.parameters(
                LongStream.generate(() -> 1).limit(VALIDATORS).toArray(), 256, 64, version2, schedule -> true);
    }

    private static FinalityProof proofOf(long slot) {
        BlockId root = new BlockId(slot, new Hash(slot, 0, 0, 0));
        List<Attested> messages = new ArrayList<>();
        for (int signer = 1; signer <= VALIDATORS * 3 / 5; signer++) {
            byte[] batchSignature = new byte[3400];
            for (Kind kind : List.of(Kind.APPROVE_NOTAR, Kind.APPROVE_FINAL)) {
                messages.add(new Attested(
                        FakeKeys.signed(signer, Fixtures.statement(kind, root)), new byte[500], batchSignature));
            }
        }
        return new FinalityProof(root, List.of(), messages);
    }
}
