package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.ledger.Application;
import dev.afterglow.net.internal.common.TransportConfig;
import java.util.List;
import java.util.Optional;

/** What a testnet, a test or a benchmark may put around a node. A validator in earnest needs none of it. */
public interface Harness {
    Harness NONE = new Harness() {};

    /** May add a link shim or a tap. */
    default TransportConfig transport(TransportConfig config) {
        return config;
    }

    /** May replace the parts that the core is made from. */
    default Setup setup(Setup setup) {
        return setup;
    }

    /** May stand in for the application that genesis names. Asked once. */
    default Optional<Application> application() {
        return Optional.empty();
    }

    /** May rewrite what the core asks for, as a byzantine validator would. On the consensus thread. */
    default List<Effect> filter(List<Effect> effects) {
        return effects;
    }

    /** Tells whether the node links and makes keys, but neither votes nor leads, until {@link Node#release}. */
    default boolean holdsAtStart() {
        return false;
    }
}
