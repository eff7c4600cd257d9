package dev.afterglow.testnet.internal.measure;

import dev.afterglow.testnet.internal.fault.FaultScript;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/**
 * What to run, once for each scheme.
 *
 * @param slots how many slots count, after the warm-up; none for a run without end
 * @param loss the share of datagrams lost, from 0 to 1
 * @param script the faults that come during the run
 */
public record RunPlan(
        Topology topology,
        Faults faults,
        List<String> schemes,
        int winternitz,
        OptionalLong slots,
        Duration slotTime,
        long seed,
        double loss,
        FaultScript script) {
    /** Two leader windows, in the cluster and the simulator alike, so that both count the same slots. */
    public static final int WARM_UP_SLOTS = 8;

    public RunPlan {
        schemes = List.copyOf(schemes);
    }

    /** A plan without faults on a timeline. */
    public RunPlan(
            Topology topology,
            Faults faults,
            List<String> schemes,
            int winternitz,
            OptionalLong slots,
            Duration slotTime,
            long seed,
            double loss) {
        this(topology, faults, schemes, winternitz, slots, slotTime, seed, loss, FaultScript.NONE);
    }
}
