package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.net.internal.common.Counters;
import java.util.Optional;
import java.util.stream.IntStream;

/** A node's state, for any thread to read. */
public interface NodeView {
    Genesis genesis();
    /** Returns the epoch that the node is in at this moment. */
    EpochView epoch();

    default Parameters parameters() {
        return epoch().parameters();
    }

    /** Returns this node's number in the present epoch, or {@link EpochView#NONE} while it only follows. */
    default int self() {
        return epoch().self().orElse(EpochView.NONE);
    }

    ChainStore chain();

    Counters counters();

    long wallMillis();

    /** Returns why this node runs without a journal, and so under no identity of its own, if it does. */
    Optional<String> refusal();

    /** Returns the stake in this node and in the members that it has a link to. */
    default long connectedStake(EpochView epoch) {
        return IntStream.range(0, epoch.roster().size())
                .filter(validator -> isConnected(epoch, validator))
                .mapToLong(epoch.roster().stakes()::stakeOf)
                .sum();
    }

    default boolean isConnected(EpochView epoch, int validator) {
        return epoch.isSelf(validator) || counters().isConnected(epoch.linkOf(validator));
    }

    long rootSlot();

    /** Returns the higher of the root's slot and the highest ParentReady. */
    long horizon();

    boolean holdsKeys(int validator, long slot);

    /** Returns for how many slots past the horizon this node holds a validator's one-time keys. */
    default long keysLeft(int validator) {
        long first = horizon() + 1;
        long end = first;
        while (holdsKeys(validator, end)) {
            end = (parameters().batchOf(end) + 1) * parameters().batchSlots();
        }
        return end - first;
    }
}
