package dev.afterglow.consensus.node.internal.execution;

import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;

/** This node's state is not the one that more than 40% of the stake has. The message is for the operator. */
public final class DivergedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private DivergedException(String message) {
        super(message);
    }

    /** Says that these validators have another result than this node's. The result is a state hash or a checkpoint. */
    public static DivergedException after(long slot, String result, Hash own, List<Integer> validators, Hash theirs) {
        return new DivergedException(
                "the state has diverged: after slot " + slot + " this node's " + result + " is " + own
                        + ", but validators " + validators + ", with more than 40% of stake, report " + theirs
                        + ". The application is not deterministic, nodes run different versions of it, or a state is damaged;"
                        + " delete ledger/state in a node's home to make it execute the chain again");
    }
}
