package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.net.internal.scaffold.LinkShim;
import dev.afterglow.testnet.internal.measure.RunPlan;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one node is to do in a run, beyond what its home says. A node in another process gets it as JSON.
 *
 * @param delayNanos the delay to add on the way to each validator
 * @param loss the share of its datagrams to lose
 * @param running the validators that take part, this one included
 * @param byzantine those of them that misbehave
 * @param ports where the nodes listen, if not where their homes say
 * @param minSlotMillis the minimum slot time, or 0 for what the home says
 */
public record Assignment(
        int node,
        long[] delayNanos,
        double loss,
        long seed,
        List<Integer> running,
        List<Integer> byzantine,
        @Nullable PortRange ports,
        int minSlotMillis) {

    /** One for each validator that is not down. */
    public static List<Assignment> allOf(RunPlan plan, @Nullable PortRange ports, int minSlotMillis) {
        int size = plan.topology().size();
        List<Integer> running = IntStream.range(0, size)
                .filter(node -> !plan.faults().isCrashed(node))
                .boxed()
                .toList();
        List<Integer> byzantine =
                running.stream().filter(plan.faults()::isByzantine).toList();
        return running.stream()
                .map(node -> new Assignment(
                        node,
                        IntStream.range(0, size)
                                .mapToLong(peer -> plan.topology().delayNanos(node, peer))
                                .toArray(),
                        plan.loss(),
                        plan.seed(),
                        running,
                        byzantine,
                        ports,
                        minSlotMillis))
                .toList();
    }

    /** For a network without delays or faults. */
    public static List<Assignment> plain(int size) {
        List<Integer> all = IntStream.range(0, size).boxed().toList();
        return all.stream()
                .map(node -> new Assignment(node, new long[size], 0, 0, all, List.of(), null, 0))
                .toList();
    }

    /** Returns a home's settings as this run needs them. */
    NodeConfig configIn(Home home) {
        NodeConfig config = ports == null ? home.config() : ports.move(node, home.config());
        // All nodes verify at the same moment, so threads beyond a node's share of the cores would only queue.
        int share = Math.max(1, Runtime.getRuntime().availableProcessors() / running.size());
        return new NodeConfig(
                config.listen(),
                config.peers(),
                Math.min(share, config.verifyThreads()),
                config.http(),
                config.mempool(),
                home.applicationJar(),
                minSlotMillis > 0 ? Duration.ofMillis(minSlotMillis) : config.minSlot());
    }

    /** Returns null where links are left as they are, which spares them the delay line. */
    @Nullable
    LinkShim shim() {
        if (loss == 0 && Arrays.stream(delayNanos).allMatch(delay -> delay == 0)) return null;
        LinkShim delays = (from, to) -> delayNanos[to];
        return delays.withLoss(loss, seed);
    }
}
