package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.testnet.internal.sim.StandInCoder;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * Leads and relays. A correct relay sends its shred to everyone, so a leader cannot simply address two blocks to two
 * sides. It gives one option of a slice the even positions and the other the odd ones. Each then needs all of its 32
 * shreds, and the coalition's relays decide who gets which.
 */
final class CrookedRotor {
    private static final byte[] EMPTY = content(0);

    private final Conspirator member;

    CrookedRotor(Conspirator member) {
        this.member = member;
    }

    /** Sends something else in place of the block that the replica has just proposed. */
    void lead(Block block) {
        long slot = block.slot();
        Ploy.Leading leading = member.ploy(slot).leading();
        Block second = member.block(slot, 1);
        if (second == null || !member.keys.canSign(slot)) {
            return;
        }
        member.used(leading.tactic);
        if (leading == Ploy.Leading.MALFORMED) {
            malformed(block).forEach(this::disperse);
            return;
        }
        int last = 0;
        if (leading == Ploy.Leading.FOUR_BLOCKS) {
            disperseHalf(Slice.unsigned(slot, 0, false, block.parent(), EMPTY), 0);
            disperseHalf(Slice.unsigned(slot, 0, false, block.parent(), content(2)), 1);
            last = 1;
        }
        if (leading != Ploy.Leading.NOTHING && leading != Ploy.Leading.SECOND_BLOCK_ONLY) {
            disperseHalf(Slice.unsigned(slot, last, true, block.parent(), EMPTY), 0);
        }
        if (leading.equivocates()) {
            disperseHalf(Slice.unsigned(slot, last, true, second.parent(), content(1)), 1);
        }
    }

    /** Passes on a shred of which this validator is the relay. */
    void relay(Shred shred, int leader) {
        Ploy ploy = member.ploy(shred.slot());
        if (ploy.leading().equivocates() || ploy.leading() == Ploy.Leading.FIRST_BLOCK_ONLY) {
            BitSet odd = ploy.forks().get(ploy.leading() == Ploy.Leading.FOUR_BLOCKS && shred.slice() == 0 ? 1 : 0);
            member.send(shred, peer -> peer != leader && odd.get(peer) == (shred.index() % 2 == 1));
        } else if (ploy.badShreds()) {
            member.used(Tactic.BAD_SHREDS);
            byte[] damaged = shred.data().clone();
            damaged[0] ^= 1;
            member.send(
                    new Shred(shred.slot(), shred.slice(), shred.index(), shred.path(), damaged), ploy.favoured()::get);
        } else {
            member.emit(new Effect.Broadcast(shred, leader));
        }
    }

    private List<Shred> malformed(Block block) {
        long slot = block.slot();
        BlockId parent = block.parent();
        return switch (member.dice.nextInt(8)) {
            case 0 -> miscode(Slice.unsigned(slot, 0, true, parent, EMPTY));
            case 1 -> encode(Slice.unsigned(slot, 0, true, block.id(), EMPTY));
            case 2 -> encode(Slice.unsigned(slot, 0, true, parent, new byte[] {1, 0}));
            case 3 ->
                encode(Slice.unsigned(
                        slot, 0, true, new BlockId(parent.slot(), block.id().hash()), EMPTY));
            case 4 ->
                member.coder.encode(Slice.unsigned(slot, 0, true, parent, EMPTY)
                        .withSignature(signature(Slice.unsigned(slot, 0, false, parent, EMPTY))));
            case 5 ->
                encode(Slice.unsigned(slot, 1, true, parent, EMPTY)).stream()
                        .map(shred -> new Shred(slot, 0, shred.index(), shred.path(), shred.data()))
                        .toList();
            case 6 ->
                encode(Slice.unsigned(slot, 0, true, parent, EMPTY)
                        .withStamp(new Stamp(member.parameters.epoch() + 1, 0)));
            default ->
                Stream.of(0, 1)
                        .flatMap(index -> encode(Slice.unsigned(slot, index, true, parent, EMPTY)).stream())
                        .toList();
        };
    }

    private List<Shred> miscode(Slice slice) {
        if (member.coder instanceof ShredCoder real) {
            byte[][] pieces =
                    encode(slice).stream().map(shred -> shred.data().clone()).toArray(byte[][]::new);
            pieces[Shred.PER_SLICE - 1][0] ^= 1;
            return real.shredsOf(slice.slot(), slice.index(), pieces);
        }
        return new StandInCoder().miscode(slice.slot(), slice.index());
    }

    /** Signs a slice, and sends it out as a correct leader would. */
    void disperse(Slice slice) {
        encode(slice).forEach(this::disperse);
    }

    private void disperseHalf(Slice slice, int parity) {
        encode(slice).stream().filter(shred -> shred.index() % 2 == parity).forEach(this::disperse);
    }

    private void disperse(Shred shred) {
        int relay = member.parameters.schedule().relay(shred.slot(), shred.slice(), shred.index());
        if (relay == member.self) {
            relay(shred, member.self);
        } else {
            member.emit(new Effect.Send(relay, shred));
        }
    }

    private List<Shred> encode(Slice slice) {
        Slice stamped = slice.stamp() == null ? slice.withStamp(member.stamp(slice.slot())) : slice;
        return member.coder.encode(stamped.withSignature(signature(stamped)));
    }

    private byte[] signature(Slice slice) {
        return member.keys.sign(slice.statement());
    }

    private static byte[] content(int bit) {
        return ByteWriter.encode(Conspirator.marks(bit), Block::writeTransactions);
    }
}
