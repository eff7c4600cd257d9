package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Counts one slot's votes and approvals toward its certificates and its fallback conditions. */
final class SlotPool {
    /** The two certificates that name a block. */
    private record Candidate(CertificateState notar, CertificateState fallback) {
        boolean mayAdvance() {
            return notar.mayAdvance() || fallback.mayAdvance();
        }
    }

    final long slot;
    final SlotMessages messages;

    private final Context context;
    private final Parameters parameters;
    private final Map<Hash, Candidate> candidates = new LinkedHashMap<>();
    private final Set<Candidate> advancing = new LinkedHashSet<>();
    private final Support skipVotes;
    private final CertificateState skip;
    private final CertificateState slowFinal;
    private final CertificateState fastFinal;

    /** Nearly every message is for the same block as the one before. */
    private @Nullable Candidate latest;

    private long firstVoteStake;
    private long mostAgreeingStake;

    SlotPool(Context context, long slot) {
        this.context = context;
        this.parameters = context.parameters;
        this.slot = slot;
        this.messages = new SlotMessages(context);
        this.skipVotes = support(Hash.ZERO, Kind.SKIP);
        this.skip = state(
                Certificate.Type.SKIP, Hash.ZERO, support(Hash.ZERO, Kind.SKIP, Kind.SKIP_FALLBACK), Kind.APPROVE_SKIP);
        this.slowFinal = state(Certificate.Type.FINAL, Hash.ZERO, support(Hash.ZERO, Kind.FINAL), Kind.APPROVE_FINAL);
        this.fastFinal = state(Certificate.Type.FAST_FINAL, Hash.ZERO, support(Hash.ZERO), Kind.APPROVE_FAST_FINAL);
    }

    /** Counts a message that {@link #messages} has kept. Returns whether it could have changed anything. */
    boolean count(Signed message) {
        int signer = message.signer();
        Hash hash = message.statement().hash();
        return switch (message.kind()) {
            case NOTAR -> countNotarVote(signer, candidate(hash));
            case NOTAR_FALLBACK -> {
                Candidate candidate = candidate(hash);
                candidate.fallback.votes().claim(signer);
                yield mayAdvance(candidate);
            }
            case SKIP -> {
                countFirstVote(signer, skipVotes);
                skip.votes().claim(signer);
                yield true;
            }
            case SKIP_FALLBACK -> claim(signer, skip.votes(), skip);
            case FINAL -> claim(signer, slowFinal.votes(), slowFinal);
            case APPROVE_NOTAR -> countNotarApproval(signer, candidate(hash));
            case APPROVE_NOTAR_BY_REFERENCE -> {
                Signed vote = messages.get(signer, Kind.NOTAR, 0);
                yield vote != null
                        && countNotarApproval(signer, candidate(vote.statement().hash()));
            }
            case APPROVE_NOTAR_FALLBACK -> {
                Candidate candidate = candidate(hash);
                candidate.fallback.approvals.claim(signer);
                yield mayAdvance(candidate);
            }
            case APPROVE_SKIP -> claim(signer, skip.approvals, skip);
            case APPROVE_FINAL -> claim(signer, slowFinal.approvals, slowFinal);
            case APPROVE_FAST_FINAL -> claim(signer, fastFinal.approvals, fastFinal);
            case SLICE -> throw new AssertionError("a slice in the pool");
        };
    }

    /** Verifies what it takes to raise the certificates that can be raised. Returns whether some of it was put off. */
    boolean advance(Queue<Effect.Certified> raised) {
        if (context.keys.verifiesAsOne() && fastFinal.strength() == Strength.NONE) {
            // If the fast quorum is here already, one check serves Notar too.
            fastFinal.votes().verifyUpTo(parameters.fastQuorum());
        }
        for (Candidate candidate : advancing) {
            candidate.notar.advance(raised);
            candidate.fallback.raiseTo(candidate.notar.strength(), raised);
            candidate.fallback.advance(raised);
        }
        advancing.removeIf(candidate -> !candidate.mayAdvance());
        fastFinal.advance(raised);
        slowFinal.advance(raised);
        skip.advance(raised);
        return !advancing.isEmpty() || fastFinal.mayAdvance();
    }

    CertificateState state(Certificate.Type type, Hash hash) {
        return switch (type) {
            case NOTAR -> candidate(hash).notar;
            case NOTAR_FALLBACK -> candidate(hash).fallback;
            case SKIP -> skip;
            case FINAL -> slowFinal;
            case FAST_FINAL -> fastFinal;
        };
    }

    /** Returns the other blocks whose votes meet SafeToNotar, for a node whose first vote was this one. */
    List<BlockId> safeToNotar(Statement ownVote) {
        List<BlockId> safe = new ArrayList<>();
        for (Candidate candidate : candidates.values()) {
            Certificate notar = candidate.notar.certificate;
            boolean votedForIt = ownVote.kind() == Kind.NOTAR && ownVote.hash().equals(notar.hash());
            if (!votedForIt && isSafeToNotar(candidate.notar.votes())) {
                safe.add(notar.block());
            }
        }
        return safe;
    }

    /** Tells whether skip votes and the notar votes for all but the leading block hold 40%. */
    boolean safeToSkip() {
        if (firstVoteStake - mostNotarStake(Support::possibleStake) < parameters.twoFifths()) {
            return false;
        }
        skipVotes.verifyAll();
        long all = skipVotes.verifiedStake();
        for (Candidate candidate : candidates.values()) {
            candidate.notar.votes().verifyAll();
            all += candidate.notar.votes().verifiedStake();
        }
        return all - mostNotarStake(Support::verifiedStake) >= parameters.twoFifths();
    }

    private boolean isSafeToNotar(Support notar) {
        notar.verifyUpTo(parameters.twoFifths());
        if (notar.verifiedStake() < parameters.twoFifths()
                && meetsSafeToNotar(notar.possibleStake(), skipVotes.possibleStake())) {
            notar.verifyAll();
            skipVotes.verifyAll();
        }
        return meetsSafeToNotar(notar.verifiedStake(), skipVotes.verifiedStake());
    }

    private boolean meetsSafeToNotar(long notarStake, long skipStake) {
        return notarStake >= parameters.twoFifths()
                || (notarStake >= parameters.oneFifth() && notarStake + skipStake >= parameters.quorum());
    }

    private long mostNotarStake(ToLongFunction<Support> measure) {
        long most = 0;
        for (Candidate candidate : candidates.values()) {
            most = Math.max(most, measure.applyAsLong(candidate.notar.votes()));
        }
        return most;
    }

    private boolean countNotarVote(int signer, Candidate candidate) {
        Support votes = candidate.notar.votes();
        countFirstVote(signer, votes);
        candidate.fallback.votes().claim(signer);
        if (votes.possibleStake() >= parameters.quorum()) {
            fastFinal.countVotesOf(votes);
        }
        if (messages.get(signer, Kind.APPROVE_NOTAR_BY_REFERENCE, 0) != null) {
            countNotarApproval(signer, candidate);
        }
        return mayAdvance(candidate) || fastFinal.mayAdvance() || isContested();
    }

    private void countFirstVote(int signer, Support votes) {
        votes.claim(signer);
        firstVoteStake += context.validators.stakeOf(signer);
        mostAgreeingStake = Math.max(mostAgreeingStake, votes.possibleStake());
    }

    /** While all first votes agree, ours among them, no fallback condition can hold. */
    private boolean isContested() {
        return firstVoteStake > mostAgreeingStake;
    }

    private boolean countNotarApproval(int signer, Candidate candidate) {
        candidate.notar.approvals.claim(signer);
        candidate.fallback.approvals.claim(signer);
        return mayAdvance(candidate);
    }

    private boolean mayAdvance(Candidate candidate) {
        if (!candidate.mayAdvance()) {
            return false;
        }
        advancing.add(candidate);
        return true;
    }

    private static boolean claim(int signer, Support support, CertificateState state) {
        support.claim(signer);
        return state.mayAdvance();
    }

    private Candidate candidate(Hash hash) {
        if (latest == null || !latest.notar.certificate.hash().equals(hash)) {
            latest = candidates.computeIfAbsent(hash, this::newCandidate);
        }
        return latest;
    }

    private Candidate newCandidate(Hash hash) {
        Support notarVotes = support(hash, Kind.NOTAR);
        Support eitherVotes = support(hash, Kind.NOTAR, Kind.NOTAR_FALLBACK);
        return new Candidate(
                state(Certificate.Type.NOTAR, hash, notarVotes, Kind.APPROVE_NOTAR_BY_REFERENCE, Kind.APPROVE_NOTAR),
                state(
                        Certificate.Type.NOTAR_FALLBACK,
                        hash,
                        eitherVotes,
                        Kind.APPROVE_NOTAR_BY_REFERENCE,
                        Kind.APPROVE_NOTAR,
                        Kind.APPROVE_NOTAR_FALLBACK));
    }

    private CertificateState state(Certificate.Type type, Hash hash, Support votes, Kind... approvals) {
        return new CertificateState(
                context, new Certificate(type, slot, hash), votes, parameters.quorumOf(type), support(hash, approvals));
    }

    private Support support(Hash hash, Kind... kinds) {
        return new Support(context.validators, messages, hash, kinds);
    }
}
