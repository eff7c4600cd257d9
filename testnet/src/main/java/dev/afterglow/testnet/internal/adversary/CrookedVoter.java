package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/** Votes and approves. */
final class CrookedVoter {
    private static final int FLOOD_MESSAGES = 3 * Parameters.LOOK_AHEAD;
    private static final Hash NO_BLOCK = new Hash(1, 2, 3, 4);

    private final Conspirator member;
    private final NavigableSet<Long> opened = new TreeSet<>();
    private final NavigableMap<Long, Set<Statement>> echoed = new TreeMap<>();

    CrookedVoter(Conspirator member) {
        this.member = member;
    }

    /** Takes a message that the replica would broadcast. */
    void onOwn(Signed message) {
        open(message.slot(), message.kind().namesHash() ? message.statement().hash() : NO_BLOCK);
        Ploy ploy = member.ploy(message.slot());
        if (ploy.voting() == Ploy.Voting.HONEST) {
            member.emit(new Effect.Broadcast(message, member.self));
        } else if (ploy.voting() == Ploy.Voting.SELECTIVE) {
            member.send(message, audience(ploy, message.kind()));
        } else if (ploy.voting() == Ploy.Voting.TWO_FACED && !message.kind().isVote()) {
            member.send(message, ploy.approved()::get);
        }
    }

    void overhear(Statement statement) {
        if (!member.keys.canSign(statement.slot())) {
            return;
        }
        Ploy ploy = member.ploy(statement.slot());
        if (ploy.voting() == Ploy.Voting.ECHO
                && echoed.computeIfAbsent(statement.slot(), slot -> new HashSet<>())
                        .add(statement)) {
            member.used(Tactic.ECHO);
            member.sign(statement, audience(ploy, statement.kind()));
        }
    }

    /** Makes the slot's unprompted moves, once, as soon as there is a sign of life in it. */
    void open(long slot, Hash block) {
        opened.headSet(member.keys.lowestLiveSlot()).clear();
        echoed.headMap(member.keys.lowestLiveSlot()).clear();
        if (!member.keys.canSign(slot) || !opened.add(slot)) {
            return;
        }
        Ploy ploy = member.ploy(slot);
        if (ploy.voting() != Ploy.Voting.ECHO) {
            member.used(ploy.voting().tactic);
        }
        if (ploy.forgery()) {
            forge(slot, block, ploy);
        }
        if (ploy.voting() == Ploy.Voting.TWO_FACED) {
            voteEveryWay(slot, candidates(slot, block, ploy), ploy);
        }
        if (ploy.falseApprovals()) {
            approveEverything(slot, candidates(slot, block, ploy), ploy);
        }
        if (member.tries(Tactic.FLOOD, 16)) {
            flood(slot);
        }
    }

    /** Returns the hashes of the slot's blocks by variant, with one that names no block if there is no second. */
    private List<Hash> candidates(long slot, Hash seen, Ploy ploy) {
        if (!ploy.leading().equivocates()) {
            return List.of(seen, NO_BLOCK);
        }
        List<Hash> hashes = new ArrayList<>();
        for (int variant = 0; variant < (ploy.leading() == Ploy.Leading.FOUR_BLOCKS ? 4 : 2); variant++) {
            Block block = member.block(slot, variant);
            hashes.add(block == null ? seen : block.id().hash());
        }
        return hashes;
    }

    private void voteEveryWay(long slot, List<Hash> blocks, Ploy ploy) {
        IntFunction<Ploy.Face> faceTo = peer -> ploy.favoured().get(peer) ? ploy.toFavoured() : ploy.toOthers();
        for (int i = 0; i < blocks.size(); i++) {
            int variant = i;
            member.sign(new Statement(Kind.NOTAR, slot, 0, blocks.get(i)), peer -> switch (faceTo.apply(peer)) {
                case FIRST_BLOCK -> variant == 0;
                case SECOND_BLOCK -> variant == 1;
                case THEIR_BLOCK -> variant == ploy.blockFor(peer);
                case SKIP, NONE -> false;
            });
            if (i < Kind.NOTAR_FALLBACK.allowance()) {
                member.sign(new Statement(Kind.NOTAR_FALLBACK, slot, i, blocks.get(i)), ploy.favoured()::get);
            }
        }
        member.sign(
                bare(Kind.SKIP, slot),
                peer -> faceTo.apply(peer) == Ploy.Face.SKIP || ploy.approved().get(peer));
        member.sign(bare(Kind.SKIP_FALLBACK, slot), ploy.favoured()::get);
        member.sign(bare(Kind.FINAL, slot), ploy.approved()::get);
    }

    private void approveEverything(long slot, List<Hash> blocks, Ploy ploy) {
        member.used(Tactic.FALSE_APPROVALS);
        for (int i = 0; i < blocks.size(); i++) {
            int variant = i;
            member.sign(
                    new Statement(Kind.APPROVE_NOTAR, slot, 0, blocks.get(i)),
                    peer -> ploy.approved().get(peer) && ploy.blockFor(peer) == variant);
            member.sign(new Statement(Kind.APPROVE_NOTAR_FALLBACK, slot, i, blocks.get(i)), ploy.approved()::get);
        }
        for (Kind kind : List.of(Kind.APPROVE_SKIP, Kind.APPROVE_FINAL, Kind.APPROVE_FAST_FINAL)) {
            member.sign(bare(kind, slot), ploy.approved()::get);
        }
    }

    /** If any of these counted, a quorum could be short of real signatures. */
    private void forge(long slot, Hash block, Ploy ploy) {
        member.used(Tactic.FORGERY);
        byte[] misplaced = member.keys.sign(new Statement(Kind.NOTAR, slot, 0, Hash.ZERO));
        Statement notar = new Statement(Kind.NOTAR, slot, 0, block);
        for (Statement statement : List.of(
                member.dice.nextBoolean() ? notar : bare(Kind.SKIP, slot),
                bare(Kind.FINAL, slot),
                bare(Kind.APPROVE_FAST_FINAL, slot))) {
            member.send(new Signed(member.self, statement, misplaced), ploy.favoured()::get);
        }
        int victim = member.dice.nextInt(member.parameters.validators().size());
        List<Signed> strays = List.of(
                new Signed(victim, notar, misplaced),
                new Signed(member.self, new Statement(Kind.SLICE, slot, 0, block), misplaced));
        ploy.favoured().stream()
                .forEach(peer -> member.emit(new Effect.Stream(peer, new StreamMessage.Resend(strays))));
    }

    private void flood(long slot) {
        int peer = member.dice.nextInt(member.parameters.validators().size());
        if (peer == member.self) {
            return;
        }
        byte[] noise = member.keys.sign(bare(Kind.SKIP_FALLBACK, slot));
        StreamMessage request = new StreamMessage.BatchRequest(member.self, 0);
        for (int i = 0; i < FLOOD_MESSAGES; i++) {
            long target = i % 4 == 0 ? member.dice.nextLong(slot) : slot + Parameters.LOOK_AHEAD / 2 + i;
            member.emit(new Effect.Send(peer, new Signed(member.self, bare(Kind.SKIP_FALLBACK, target), noise)));
            member.emit(
                    new Effect.Send(peer, new Shred(target, 0, 0, new byte[Shred.PATH_BYTES], new byte[Long.BYTES])));
            member.emit(new Effect.Stream(peer, request));
        }
    }

    private static IntPredicate audience(Ploy ploy, Kind kind) {
        return kind.isVote() ? ploy.favoured()::get : ploy.approved()::get;
    }

    private static Statement bare(Kind kind, long slot) {
        return new Statement(kind, slot, 0, Hash.ZERO);
    }
}
