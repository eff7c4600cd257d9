package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.ledger.Application;
import dev.afterglow.net.internal.common.TransportConfig;
import java.util.List;
import java.util.Optional;

/**
 * The one place where a testnet, a test or a benchmark can reach into a node. A validator runs with {@link #NONE}, and
 * the node has no code of its own for any other.
 */
public interface NodeSeam {
    NodeSeam NONE = new NodeSeam() {};

    /** May give the transport a seam of its own, or other limits. */
    default TransportConfig transport(TransportConfig config) {
        return config;
    }

    /** May give the node another wall clock. On any thread. */
    default long wallMillis() {
        return System.currentTimeMillis();
    }

    /** May replace the parts that a run's core is made from. Asked for each run, perhaps while the one before goes on. */
    default Setup setup(Setup setup) {
        return setup;
    }

    /** May stand in for the application that genesis names. Asked once. */
    default Optional<Application> application() {
        return Optional.empty();
    }

    /** May watch the node from before its start. Asked once. */
    default NodeObserver observer() {
        return new NodeObserver() {};
    }

    /** May rewrite what the core asks for, as a byzantine validator would. On the consensus thread. */
    default List<Effect> filter(Audience audience, List<Effect> effects) {
        return effects;
    }

    /** Returns true to keep a peer's frame from the core, perhaps to post it later. On the consensus thread. */
    default boolean withholds(Event.InEpoch event) {
        return false;
    }
}
