package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.testnet.internal.measure.Recorder;
import java.util.BitSet;

/**
 * What the hosts of one run share. None of it is protocol state.
 *
 * @param overflows the nodes whose uplinks have had to drop something
 */
record Model(
        Parameters parameters,
        Conditions conditions,
        Sizes sizes,
        ModelledNetwork network,
        Recorder recorder,
        BitSet overflows) {}
