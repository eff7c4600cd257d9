package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Map;
import java.util.function.Consumer;

/**
 * What an {@link MempoolService} is made from.
 *
 * @param settings the application's genesis settings
 * @param onFailure hears, on any thread, why the node must stop
 */
public record MempoolSetup(
        Parameters parameters,
        int self,
        Hash network,
        Map<String, String> settings,
        BlockExecutor executor,
        PeerFrames peers,
        MempoolLimits limits,
        MempoolObserver observer,
        Consumer<Throwable> onFailure) {}
