package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One byzantine validator. Run an ordinary replica on {@link #setup}, and pass each list of its effects through {@link
 * #filter} before carrying them out, on the replica's thread.
 */
public final class Adversary {
    private final Conspirator member;
    private final Setup setup;
    private final CrookedRotor rotor;
    private final FutureBlocks futureBlocks;
    private final CrookedVoter voter;
    private final CrookedCertifier certifier;
    private final CrookedStreams streams;
    private final CrookedFrames frames;
    private final CrookedGuide guide;
    private final Hoarding hoarding;
    private @Nullable BlockId proposed;

    /**
     * Corrupts a validator.
     *
     * @param honest its keys must be willing to sign twice
     * @param onUse told of each use of a tactic
     */
    public Adversary(Setup honest, Coalition coalition, Consumer<Tactic> onUse) {
        this(honest, coalition, Cargo.full(honest.parameters()), onUse);
    }

    /** As above, with something other than a full load of junk in its future blocks. */
    public Adversary(Setup honest, Coalition coalition, Cargo cargo, Consumer<Tactic> onUse) {
        this.member = new Conspirator(honest, coalition, onUse);
        // Its own blocks are empty, so that the other members can work out every fork of them.
        this.setup = new Setup(
                honest.parameters(),
                honest.self(),
                member.keys,
                honest.coder(),
                BlockSource.EMPTY,
                honest.verifyAhead());
        this.rotor = new CrookedRotor(member);
        this.futureBlocks = new FutureBlocks(member, rotor, cargo);
        this.voter = new CrookedVoter(member);
        this.certifier = new CrookedCertifier(member);
        this.streams = new CrookedStreams(member);
        this.frames = new CrookedFrames(member);
        this.guide = new CrookedGuide(member);
        this.hoarding = new Hoarding(member);
    }

    public Setup setup() {
        return setup;
    }

    /** Rewrites what the replica sends. Writes, syncs and notices pass unchanged and in order. */
    public List<Effect> filter(List<Effect> effects) {
        effects.forEach(this::rewrite);
        return certifier.spoilVotes(member.takeEffects());
    }

    /** Reacts to what a correct validator has just signed. Optional: only {@link Tactic#ECHO} needs it. */
    public List<Effect> overhear(Statement statement) {
        voter.overhear(statement);
        return certifier.spoilVotes(member.takeEffects());
    }

    private void rewrite(Effect effect) {
        if (effect instanceof Effect.Broadcast broadcast) {
            if (broadcast.datagram() instanceof Signed signed) {
                voter.onOwn(signed);
            } else if (broadcast.datagram() instanceof SignedCertificate certificate) {
                certifier.onOwn(certificate);
            } else if (!isReplaced(broadcast.datagram().slot())) {
                rotor.relay((Shred) broadcast.datagram(), broadcast.except());
            }
        } else if (effect instanceof Effect.Send send) {
            if (!isReplaced(send.datagram().slot())) {
                member.emit(send);
            }
        } else if (effect instanceof Effect.Stream stream) {
            streams.stream(
                    stream.peer(),
                    stream.message() instanceof StreamMessage.Shortcut shortcut
                            ? guide.spoil(shortcut)
                            : stream.message());
        } else if (effect instanceof Effect.StreamToAll stream) {
            IntStream.range(0, member.parameters.validators().size())
                    .filter(peer -> peer != member.self)
                    .forEach(peer -> streams.stream(peer, stream.message()));
        } else if (effect instanceof Effect.ServeBlocks serve) {
            if (!frames.overwhelms(serve)) {
                streams.serve(serve);
            }
        } else {
            member.emit(effect);
            if (effect instanceof Effect.Proposed proposal) {
                proposed = proposal.block();
            } else if (effect instanceof Effect.StoreBlock store) {
                onBlock(store.block());
            } else if (effect instanceof Effect.ParentReady ready) {
                futureBlocks.onParentReady(ready.slot(), ready.parent());
                frames.onParentReady(ready.slot(), ready.parent());
                hoarding.onParentReady(ready.slot());
            }
        }
    }

    private void onBlock(Block block) {
        member.onBlock(block);
        if (block.id().equals(proposed) && isReplaced(block.slot())) {
            rotor.lead(block);
        }
        voter.open(block.slot(), block.id().hash());
        guide.onBlock(block.slot());
    }

    /** Tells whether this validator leads the slot, and sends something other than its replica's block. */
    private boolean isReplaced(long slot) {
        return member.parameters.schedule().leader(slot) == member.self
                && member.ploy(slot).leading() != Ploy.Leading.HONEST;
    }
}
