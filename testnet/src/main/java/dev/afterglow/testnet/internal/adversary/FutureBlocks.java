package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/** Sends validly signed full blocks for its own windows far ahead, which correct nodes hold until they get there. */
final class FutureBlocks {
    private static final int JUNK_BYTES = 4000;

    /** Leaves room for the victims. */
    static final int JUNK_PER_SLICE = Slice.MAX_CONTENT_BYTES / JUNK_BYTES * JUNK_BYTES;

    private static final int LEAST_AHEAD = 2 * Window.SLOTS;
    private static final int MOST_AHEAD = Parameters.LOOK_AHEAD - 2 * Window.SLOTS;

    /** More than a leader lets wait for execution. */
    private static final int BLOCKS_PER_WINDOW = 2;

    private final Conspirator member;
    private final CrookedRotor rotor;
    private final Cargo cargo;
    private long lastUsed;

    FutureBlocks(Conspirator member, CrookedRotor rotor, Cargo cargo) {
        this.member = member;
        this.rotor = rotor;
        this.cargo = cargo;
    }

    /** Spends the furthest window that it can, which leaves the nearer ones to the other tactics. */
    void onParentReady(long slot, BlockId readyParent) {
        long first = slot + MOST_AHEAD;
        long lowest = Math.max(slot + LEAST_AHEAD, lastUsed + 1);
        while (first >= lowest && !canLead(first)) {
            first -= Window.SLOTS;
        }
        if (first < lowest || !member.tries(Tactic.FUTURE_BLOCKS, 2)) {
            return;
        }
        lastUsed = first;
        BlockId parent = member.dice.nextBoolean() ? readyParent : new BlockId(first - 1, readyParent.hash());
        for (int i = 0; i < BLOCKS_PER_WINDOW; i++) {
            parent = send(first + i, parent);
        }
    }

    private boolean canLead(long first) {
        return member.parameters.schedule().leader(first) == member.self
                && member.keys.canSign(first)
                && member.keys.holds(member.self, first + BLOCKS_PER_WINDOW - 1);
    }

    private BlockId send(long slot, BlockId parent) {
        List<byte[]> all = new ArrayList<>();
        long left = cargo.junkBytes();
        int index = 0;
        do {
            List<byte[]> transactions =
                    new ArrayList<>(index == 0 ? cargo.victims().get() : List.of());
            for (long room = Math.min(left, JUNK_PER_SLICE); room > 0; room -= JUNK_BYTES) {
                byte[] junk = new byte[(int) Math.min(room, JUNK_BYTES)];
                member.dice.nextBytes(junk);
                transactions.add(junk);
            }
            left -= JUNK_PER_SLICE;
            all.addAll(transactions);
            rotor.disperse(Slice.unsigned(
                    slot, index++, left <= 0, parent, ByteWriter.encode(transactions, Block::writeTransactions)));
        } while (left > 0);
        return new Block(slot, parent, all, member.stamp(slot)).id();
    }
}
