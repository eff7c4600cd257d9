package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.baseline.VoteKey;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import supranational.blst.P1;

/** One replica among ten validators, with real signatures. */
class CertificateExchangeTest {
    private static final int SIZE = 10;
    private static final int SELF = 9;
    private static final BlockId BLOCK = new Block(1, Fixtures.GENESIS, List.of()).id();
    private static final List<Identity> IDENTITIES = IntStream.range(0, SIZE)
            .mapToObj(validator -> Identity.fromSeed(new Hash(validator, 0, 0, 0).toBytes()))
            .toList();

    private static final Map<Baseline, List<VoteKey>> VOTE_KEYS = new EnumMap<>(Baseline.class);

    /** The names of the replica's calls to its keys. */
    private final List<String> calls = new ArrayList<>();

    private ValidatorSet validators = ValidatorSet.equal(SIZE);
    private Baseline baseline;
    private Keys keys;
    private Replica replica;

    @ParameterizedTest
    @EnumSource
    void aTrueCertificateIsStrongAndIsPassedOnWithoutASync(Baseline scheme) {
        start(scheme);
        SignedCertificate fast = certificate(Certificate.Type.FAST_FINAL, votes(Kind.NOTAR, 0, 8));

        List<Effect> effects = receive(0, fast);

        assertThat(effects)
                .contains(
                        new Effect.Certified(Certificate.of(Certificate.Type.NOTAR, BLOCK), Strength.STRONG),
                        new Effect.Finalized(BLOCK, Finality.FAST))
                .noneMatch(Effect.Sync.class::isInstance);
        assertThat(broadcast(effects))
                .usingRecursiveFieldByFieldElementComparator()
                .containsExactly(fast);
        assertThat(replica.root()).isEqualTo(BLOCK);
    }

    @ParameterizedTest
    @EnumSource
    void forgedAndUnderweightCertificatesAreRefused(Baseline scheme) {
        start(scheme);
        SignedCertificate half = certificate(Certificate.Type.NOTAR, votes(Kind.NOTAR, 0, 5));
        SignedCertificate notar = certificate(Certificate.Type.NOTAR, votes(Kind.NOTAR, 0, 6));
        List<Signed> countedTwice = new ArrayList<>(votes(Kind.SKIP, 0, 3));
        countedTwice.addAll(votes(Kind.SKIP_FALLBACK, 0, 3));
        List<SignedCertificate> refused = List.of(
                half,
                certificate(Certificate.Type.FAST_FINAL, votes(Kind.NOTAR, 0, 7)),
                certificate(Certificate.Type.SKIP, countedTwice),
                claim(Certificate.Type.NOTAR, BLOCK, 0, 6, half.signature()),
                claim(Certificate.Type.NOTAR, BLOCK, 1, 7, notar.signature()),
                claim(Certificate.Type.NOTAR, BLOCK, 5, 11, notar.signature()),
                claim(Certificate.Type.NOTAR, new BlockId(2, BLOCK.hash()), 0, 6, notar.signature()),
                claim(Certificate.Type.NOTAR, BLOCK, 0, 6, new byte[notar.signature().length]));

        for (int peer = 0; peer < refused.size(); peer++) {
            assertThat(receive(peer, refused.get(peer))).containsExactly(new Effect.Dropped(peer, Drop.BAD_PROOF));
        }

        calls.clear();
        assertThat(receive(0, notar)).containsExactly(new Effect.Dropped(0, Drop.BAD_PROOF));
        assertThat(calls).as("work for a peer that has lied").isEmpty();
        assertThat(broadcast(receive(8, notar))).hasSize(1);
    }

    @Test
    void aCertificateThatIsHeldOrIncludedIsNotVerified() {
        start(Baseline.BLS);
        SignedCertificate notar = certificate(Certificate.Type.NOTAR, votes(Kind.NOTAR, 0, 6));
        SignedCertificate fast = certificate(Certificate.Type.FAST_FINAL, votes(Kind.NOTAR, 0, 8));

        replica.handle(new Event.Received(0, notar), 0);
        receive(1, fast);

        assertThat(receive(2, fast)).isEmpty();
        assertThat(receive(3, notar)).isEmpty();
        assertThat(deliver(votes(Kind.NOTAR, 0, 9))).isEmpty();
        assertThat(calls).containsOnlyOnce("isSigned").doesNotContain("verify", "aggregate");
    }

    @Test
    void aFastQuorumThatArrivesTogetherTakesOneCheckAndOneCertificate() {
        start(Baseline.BLS);

        List<SignedCertificate> sent = broadcast(deliver(votes(Kind.NOTAR, 0, 9)));

        assertThat(calls).containsOnlyOnce("verify", "aggregate");
        assertThat(sent)
                .singleElement()
                .matches(keys::isSigned)
                .extracting(SignedCertificate::type)
                .isEqualTo(Certificate.Type.FAST_FINAL);
    }

    @ParameterizedTest
    @EnumSource
    void aForgedVoteIsFoundAndLeftOutOfAMixedCertificate(Baseline scheme) {
        start(scheme);
        List<Signed> votes = new ArrayList<>(votes(Kind.SKIP, 0, 4));
        votes.addAll(votes(Kind.SKIP_FALLBACK, 4, 7));
        votes.set(1, new Signed(1, votes.get(1).statement(), votes.get(2).signature()));

        List<Effect> effects = deliver(votes);

        assertThat(effects)
                .filteredOn(Effect.Dropped.class::isInstance)
                .containsExactly(new Effect.Dropped(1, Drop.BAD_SIGNATURE));
        assertThat(broadcast(effects))
                .singleElement()
                .matches(keys::isSigned)
                .satisfies(skip -> assertThat(skip.signers().stream()).containsExactly(0, 2, 3, 4, 5, 6));
    }

    @Test
    void votesThatAreTrueOnlyTogetherStayTogetherInLaterCertificates() {
        validators = ValidatorSet.of(3, 1, 1, 1, 1, 1, 1, 1, 1, 1);
        start(Baseline.BLS);
        List<Signed> small = new ArrayList<>(votes(Kind.NOTAR, 1, 9));
        small.set(0, spoiled(small.get(0), P1.generator()));
        small.set(7, spoiled(small.get(7), P1.generator().neg()));
        assertThat(broadcast(deliver(small))).singleElement().matches(keys::isSigned);

        // With the largest validator's vote, 80% would be reached without the last of those.
        assertThat(broadcast(deliver(votes(Kind.NOTAR, 0, 1)))).singleElement().matches(keys::isSigned);
    }

    @Test
    void approvalsCountForNothing() {
        start(Baseline.BLS);

        assertThat(deliver(votes(Kind.APPROVE_SKIP, 0, 9))).hasSize(9).allMatch(Effect.Dropped.class::isInstance);
    }

    @Test
    void aPeerCannotStopTheNodeByShowingItsVoteUnderAnotherIndex() {
        start(Baseline.BLS);
        Statement journaled = Fixtures.statement(Kind.NOTAR_FALLBACK, BLOCK);
        Statement renumbered = new Statement(Kind.NOTAR_FALLBACK, 1, 2, BLOCK.hash());
        Statement unknown = new Statement(Kind.NOTAR_FALLBACK, 2, 0, BLOCK.hash());
        replica = new Replica(setup(), new Recovered(0, List.of(journaled), null, Fixtures.GENESIS, List.of()), 0);

        assertThat(show(new Signed(SELF, renumbered, keys.sign(journaled))))
                .noneMatch(Effect.RefuseToSign.class::isInstance);
        assertThat(show(new Signed(SELF, unknown, keys.sign(unknown)))).contains(new Effect.RefuseToSign(0, unknown));
    }

    private void start(Baseline scheme) {
        baseline = scheme;
        List<VoteKey> listed = VOTE_KEYS.computeIfAbsent(
                scheme, absent -> IDENTITIES.stream().map(scheme::voteKeyOf).toList());
        keys = scheme.keys(Hash.ZERO, listed, SELF, IDENTITIES.get(SELF), 2);
        replica = new Replica(setup(), Recovered.fresh(Fixtures.GENESIS), 0);
        replica.flush(0);
    }

    private Setup setup() {
        Keys watched = (Keys) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Keys.class}, (proxy, method, arguments) -> {
                    calls.add(method.getName());
                    // Time stands still here, so nothing may be put off.
                    return method.getName().equals("nanosPerVerification")
                            ? (Object) 0L
                            : method.invoke(keys, arguments);
                });
        Parameters parameters = new Parameters(
                validators,
                Fixtures.GENESIS,
                1,
                Parameters.DEFAULT_SLOT,
                Parameters.DEFAULT_DELTA,
                16,
                4,
                Parameters.Approvals.NONE);
        return new Setup(parameters, SELF, watched, new ShredCoder(), BlockSource.EMPTY, Fraction.percent(0));
    }

    private List<Signed> votes(Kind kind, int from, int to) {
        Statement statement = Fixtures.statement(kind, BLOCK);
        return IntStream.range(from, to)
                .mapToObj(voter -> new Signed(
                        voter,
                        statement,
                        baseline.signer(Hash.ZERO, IDENTITIES.get(voter)).apply(statement)))
                .toList();
    }

    private static Signed spoiled(Signed vote, P1 error) {
        return new Signed(
                vote.signer(),
                vote.statement(),
                new P1(vote.signature()).add(error).compress());
    }

    private SignedCertificate certificate(Certificate.Type type, List<Signed> votes) {
        return SignedCertificate.of(type, votes, keys);
    }

    private static SignedCertificate claim(Certificate.Type type, BlockId block, int from, int to, byte[] signature) {
        BitSet voters = new BitSet();
        voters.set(from, to);
        return new SignedCertificate(type, block.slot(), block.hash(), voters, new BitSet(), signature);
    }

    private List<Effect> receive(int peer, SignedCertificate certificate) {
        replica.handle(new Event.Received(peer, Wire.decodeDatagram(peer, Wire.encode(certificate))), 0);
        return replica.flush(0);
    }

    private List<Effect> deliver(List<Signed> votes) {
        votes.forEach(vote -> replica.handle(new Event.Received(vote.signer(), vote), 0));
        return replica.flush(0);
    }

    private List<Effect> show(Signed own) {
        replica.handle(new Event.Streamed(0, new StreamMessage.Witness(List.of(own), false)), 0);
        return replica.flush(0);
    }

    private static List<SignedCertificate> broadcast(List<Effect> effects) {
        return effects.stream()
                .filter(Effect.Broadcast.class::isInstance)
                .map(effect -> (SignedCertificate) ((Effect.Broadcast) effect).datagram())
                .toList();
    }
}
