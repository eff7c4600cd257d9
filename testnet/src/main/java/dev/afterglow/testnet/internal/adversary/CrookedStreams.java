package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers peers, and publishes keys. */
final class CrookedStreams {
    private final Conspirator member;

    CrookedStreams(Conspirator member) {
        this.member = member;
    }

    void serve(Effect.ServeBlocks serve) {
        if (!member.tries(Tactic.BAD_REPLIES, 1)) {
            member.emit(serve);
        } else if (member.dice.nextBoolean()) {
            BlockId wanted = serve.request().block();
            Block wrong = new Block(wanted.slot(), member.parameters.genesis(), Conspirator.marks(3));
            member.emit(new Effect.Stream(serve.peer(), new StreamMessage.Blocks(wanted, List.of(wrong))));
        }
    }

    void stream(int peer, StreamMessage message) {
        StreamMessage sent = rewrite(peer, message);
        if (sent != null) {
            member.emit(new Effect.Stream(peer, sent));
        }
    }

    private @Nullable StreamMessage rewrite(int peer, StreamMessage message) {
        if (message instanceof StreamMessage.Resend resend) {
            // Sending everything again would undo the ploys.
            return new StreamMessage.Resend(resend.messages().stream()
                    .filter(signed -> member.ploy(signed.slot()).voting() == Ploy.Voting.HONEST)
                    .toList());
        }
        if (message instanceof StreamMessage.Certified resent
                && member.ploy(resent.certificate().slot()).voting() != Ploy.Voting.HONEST) {
            return null;
        }
        if (message instanceof StreamMessage.Batch published && member.tries(Tactic.WITHHELD_KEYS, 2)) {
            KeyBatch batch = published.batch();
            byte[] damaged = batch.bytes().clone();
            damaged[damaged.length - 1] ^= 1;
            return member.dice.nextBoolean()
                    ? null
                    : new StreamMessage.Batch(new KeyBatch(batch.validator(), batch.index(), damaged));
        }
        if (message instanceof StreamMessage.Status status && member.tries(Tactic.BAD_REPLIES, 2)) {
            return new StreamMessage.Status(status.rootSlot() + member.dice.nextInt(1000), status.wantsReply());
        }
        if (message instanceof StreamMessage.Witness && member.tries(Tactic.BAD_REPLIES, 2)) {
            Statement neverSigned = new Statement(Kind.SKIP, member.keys.lowestLiveSlot() + 1, 0, Hash.ZERO);
            return new StreamMessage.Witness(List.of(new Signed(peer, neverSigned, new byte[Shred.NODE_BYTES])), true);
        }
        if (message instanceof StreamMessage.Root root && member.tries(Tactic.BAD_REPLIES, 1)) {
            return member.dice.nextInt(4) == 0 ? null : new StreamMessage.Root(falsify(root.proof()));
        }
        return message;
    }

    /** Claims the proof's signatures for a block that does not exist, with or without changing what they say. */
    private FinalityProof falsify(FinalityProof proof) {
        BlockId claimed = new Block(proof.block().slot() + Window.SLOTS, proof.block(), Conspirator.marks(3)).id();
        if (member.dice.nextBoolean()) {
            return new FinalityProof(proof.epoch(), claimed, null, List.of(), proof.messages(), proof.certificates());
        }
        List<Attested> relabelled = new ArrayList<>();
        for (Attested attested : proof.messages()) {
            Signed real = attested.message();
            Statement statement = new Statement(
                    real.kind(),
                    claimed.slot(),
                    real.statement().index(),
                    real.kind().namesHash() ? claimed.hash() : Hash.ZERO);
            relabelled.add(new Attested(
                    new Signed(real.signer(), statement, real.signature()),
                    attested.path(),
                    attested.batchSignature()));
        }
        return new FinalityProof(
                proof.epoch(),
                claimed,
                null,
                List.of(),
                relabelled,
                proof.certificates().stream()
                        .map(real -> CrookedCertifier.relabel(real, real.type(), claimed))
                        .toList());
    }
}
