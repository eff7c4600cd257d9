package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.sim.StandInLongTermKeys;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Attacks certificates that travel whole: withholds true ones, makes up false ones, and spoils others' sums. */
final class CrookedCertifier {
    private final Conspirator member;

    CrookedCertifier(Conspirator member) {
        this.member = member;
    }

    /** Takes a certificate that the replica would broadcast. It may rest on a vote of ours that nobody has seen. */
    void onOwn(SignedCertificate certificate) {
        if (!member.keys.canSign(certificate.slot())) {
            return;
        }
        Ploy ploy = member.ploy(certificate.slot());
        if (member.tries(Tactic.FALSE_CERTIFICATES, 8)) {
            member.send(falsify(certificate), ploy.favoured()::get);
        }
        if (ploy.voting() == Ploy.Voting.HONEST) {
            member.emit(new Effect.Broadcast(certificate, member.self));
        } else if (ploy.voting() != Ploy.Voting.SILENT) {
            member.send(certificate, ploy.approved()::get);
        }
    }

    /** Rewrites the votes among these effects, in the slots that the coalition has picked. */
    List<Effect> spoilVotes(List<Effect> effects) {
        if (!member.coalition.uses(Tactic.CANCELLING_VOTES)) {
            return effects;
        }
        List<Effect> spoiled = new ArrayList<>();
        for (Effect effect : effects) {
            if (effect instanceof Effect.Send send && send.datagram() instanceof Signed vote) {
                spoil(vote).forEach(sent -> spoiled.add(new Effect.Send(send.peer(), sent)));
            } else if (effect instanceof Effect.Broadcast broadcast && broadcast.datagram() instanceof Signed vote) {
                spoil(vote).forEach(sent -> spoiled.add(new Effect.Broadcast(sent, broadcast.except())));
            } else {
                spoiled.add(effect);
            }
        }
        return spoiled;
    }

    /** Neighbours in the coalition add opposite errors. A true copy follows where another index lets one in. */
    private List<Signed> spoil(Signed vote) {
        byte[] shifted =
                StandInLongTermKeys.shift(vote.signature(), member.coalition.placeOf(member.self) % 2 * 2L - 1);
        if (shifted == null
                || member.coalition.dice(Long.MIN_VALUE + vote.slot()).nextBoolean()) {
            return List.of(vote);
        }
        member.used(Tactic.CANCELLING_VOTES);
        Statement statement = vote.statement();
        Signed spoiled = new Signed(vote.signer(), statement, shifted);
        if (vote.kind() != Kind.NOTAR_FALLBACK) {
            return List.of(spoiled);
        }
        Statement again = new Statement(
                vote.kind(), vote.slot(), (statement.index() + 1) % vote.kind().allowance(), statement.hash());
        return List.of(spoiled, new Signed(vote.signer(), again, vote.signature()));
    }

    private SignedCertificate falsify(SignedCertificate real) {
        int size = member.parameters.validators().size();
        SignedCertificate underweight = ofOwnVotes(real.slot() + 1);
        return switch (member.dice.nextInt(5)) {
            case 0 -> underweight;
            case 1 -> withVoters(underweight, size);
            case 2 -> withVoters(underweight, size + 1);
            // Truly signed, but 60% need not be 80%.
            case 3 ->
                real.type() == Certificate.Type.NOTAR
                        ? relabel(real, Certificate.Type.FAST_FINAL, real.block())
                        : underweight;
            default -> relabel(real, real.type(), new BlockId(real.slot() + 1, real.hash()));
        };
    }

    /** Claims a certificate's signature for another type or block. */
    static SignedCertificate relabel(SignedCertificate real, Certificate.Type type, BlockId block) {
        return new SignedCertificate(
                type,
                block.slot(),
                type.vote().namesHash() ? block.hash() : Hash.ZERO,
                real.voters(),
                real.fallbackVoters(),
                real.signature());
    }

    /** Returns a truly signed Skip that names this validator twice, and nobody else. */
    private SignedCertificate ofOwnVotes(long slot) {
        List<Signed> votes = Stream.of(Kind.SKIP, Kind.SKIP_FALLBACK)
                .map(kind -> new Statement(kind, slot, 0, Hash.ZERO))
                .map(statement -> new Signed(member.self, statement, member.keys.sign(statement)))
                .toList();
        return SignedCertificate.of(Certificate.Type.SKIP, votes, member.keys);
    }

    private static SignedCertificate withVoters(SignedCertificate certificate, int count) {
        BitSet voters = new BitSet();
        voters.set(0, count);
        return new SignedCertificate(
                certificate.type(),
                certificate.slot(),
                certificate.hash(),
                voters,
                certificate.fallbackVoters(),
                certificate.signature());
    }
}
