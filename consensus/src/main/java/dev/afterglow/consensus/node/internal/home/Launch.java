package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.NodeConfig;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What one start of a node brings to its home.
 *
 * @param genesis the network's genesis file, for a home that has none yet
 * @param settings changes the home's settings, for this start only
 */
public record Launch(@Nullable Path genesis, UnaryOperator<NodeConfig> settings) {
    /** Takes the home as it is. */
    public static final Launch PLAIN = new Launch(null, UnaryOperator.identity());
}
