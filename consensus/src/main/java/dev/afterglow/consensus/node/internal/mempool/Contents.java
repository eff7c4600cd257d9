package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** A held block, and what has been found of its transactions so far. Only the lane checks and reads the findings. */
final class Contents {
    private static final int BYTES_PER_BLOCK = 512;

    /** An array's header, the id, the verdict with its sender, and the references to them. */
    private static final int BYTES_PER_TRANSACTION = 320;

    final Block block;

    /** From the block's end. */
    private final List<Verdict> passed = new ArrayList<>();

    private final Set<Hash> ids = new HashSet<>();
    private int unchecked;

    Contents(Block block) {
        this.block = block;
        this.unchecked = block.transactions().size();
    }

    /** Returns about how much memory a block takes once it is checked. */
    static long costOf(Block block) {
        return BYTES_PER_BLOCK
                + block.transactionBytes()
                + (long) BYTES_PER_TRANSACTION * block.transactions().size();
    }

    static boolean anyHolds(List<Contents> chain, Hash id) {
        for (Contents block : chain) {
            if (block.ids.contains(id)) {
                return true;
            }
        }
        return false;
    }

    boolean isChecked() {
        return unchecked == 0;
    }

    /** Goes backwards, so that execution, once it has begun, does not wait for the very same verdicts. */
    void checkOne(ExecutedState state) {
        Verdict verdict = state.check(block, --unchecked);
        if (verdict.passed()) {
            passed.add(verdict);
            ids.add(verdict.id());
        }
    }

    /** Visits the origins of the transactions that passed the check, in the block's order. */
    void forEachOrigin(Consumer<Origin> visitor) {
        for (int i = passed.size() - 1; i >= 0; i--) {
            visitor.accept(passed.get(i).origin());
        }
    }
}
