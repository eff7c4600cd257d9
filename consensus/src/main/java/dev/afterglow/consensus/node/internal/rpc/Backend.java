package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.consensus.node.internal.metrics.Health;
import dev.afterglow.consensus.node.internal.metrics.NodeMetrics;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.BlockFacts;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a node that the methods read.
 *
 * @param addresses where this node reaches a validator, as host:port, or "" if it does not know
 * @param reader runs whatever may wait for the disk or the application
 */
public record Backend(
        NodeView node,
        MempoolService mempool,
        Execution execution,
        Checkpoints checkpoints,
        NodeMetrics metrics,
        Health health,
        Function<Validator, String> addresses,
        Executor reader) {
    BlockExecutor executor() {
        return execution.executor();
    }

    /** Refuses a call in a version 1 network, which lacks this feature. */
    void requireVersion2(String feature) {
        if (node.genesis().version() == 1) throw CallException.needsNewNetwork(feature);
    }

    /** Refuses a call for a slot that is gone. Ask after reading, since pruning goes on meanwhile. */
    void requireHeld(long slot) {
        long first = node.chain().firstSlot();
        if (slot < first) throw CallException.pruned(first);
    }

    /** Returns an epoch's set, or null while it is not fixed or this node does not know it. */
    @Nullable
    Roster setOf(long epoch) {
        EpochView present = node.epoch();
        Roster known = epoch == present.number() ? present.roster() : executor().rosterOf(epoch);
        return known != null ? known : checkpoints.archive().fixedSet(epoch);
    }

    /** Begins to write a committed block, with what all descriptions of one share. */
    ObjectNode describe(BlockHeader block) {
        ObjectNode json = StrictJson.object()
                .put("slot", block.slot())
                .put("hash", block.id().hash().toString())
                .put("parentSlot", block.parent().slot())
                .put("epoch", block.epoch());
        return withHeightAndTime(json, block.slot());
    }

    /** Adds those of the block in a slot, which are null until it is executed. */
    ObjectNode withHeightAndTime(ObjectNode json, long slot) {
        BlockFacts facts = executor().facts(slot);
        return json.put("height", facts == null ? null : facts.height())
                .put("time", facts == null ? null : facts.timeMillis());
    }
}
