package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.topology.Topology;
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
 * @param shifting whether faults may change its links during the run
 * @param running the validators that take part, this one included
 * @param byzantine those of them that misbehave
 * @param ports where the nodes listen, if not where their homes say
 * @param minSlotMillis the minimum slot time, or 0 for what the home says
 * @param keepSlots how many slots it keeps, or 0 for what the home says
 * @param access how far its HTTP port is opened beyond what the home says
 */
public record Assignment(
        int node,
        long[] delayNanos,
        double loss,
        boolean shifting,
        long seed,
        List<Integer> running,
        List<Integer> byzantine,
        @Nullable PortRange ports,
        int minSlotMillis,
        long keepSlots,
        HttpAccess access) {
    /** One for each validator that is not down. */
    public static List<Assignment> allOf(
            RunPlan plan, @Nullable PortRange ports, int minSlotMillis, long keepSlots, HttpAccess access) {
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
                        delaysFrom(node, plan.topology()),
                        plan.loss(),
                        !plan.script().isEmpty(),
                        plan.seed(),
                        running,
                        byzantine,
                        ports,
                        minSlotMillis,
                        keepSlots,
                        access))
                .toList();
    }

    /** For a network in which all nodes run and behave, and whose links a test may change. */
    public static List<Assignment> steerable(Topology topology) {
        List<Integer> all = IntStream.range(0, topology.size()).boxed().toList();
        return all.stream()
                .map(node -> new Assignment(
                        node, delaysFrom(node, topology), 0, true, 0, all, List.of(), null, 0, 0, HttpAccess.NONE))
                .toList();
    }

    /** For a node that joins such a network later. */
    static Assignment steerable(int node) {
        return new Assignment(node, new long[0], 0, true, 0, List.of(node), List.of(), null, 0, 0, HttpAccess.NONE);
    }

    /** Returns the assignment of a node that follows this one's network, on links that are left as they are. */
    Assignment forFollower(int number) {
        return new Assignment(number, new long[0], 0, false, seed, running, List.of(), null, 0, keepSlots, access);
    }

    private static long[] delaysFrom(int node, Topology topology) {
        return IntStream.range(0, topology.size())
                .mapToLong(peer -> topology.delayNanos(node, peer))
                .toArray();
    }

    /** Returns a home's settings as this run needs them. */
    NodeConfig configIn(Home home) {
        NodeConfig config = ports == null ? home.config() : ports.move(node, home.config());
        // All nodes verify at the same moment, so threads beyond a node's share of the cores would only queue.
        int share = Math.max(1, Runtime.getRuntime().availableProcessors() / running.size());
        return config.withVerifyThreads(Math.min(share, config.verifyThreads()))
                .withHttp(access.open(config.http()))
                .withApplicationJar(home.applicationJar())
                .withHistory(config.history().keeping(keepSlots))
                .withMinSlot(minSlotMillis > 0 ? Duration.ofMillis(minSlotMillis) : config.minSlot());
    }

    LinkFaults firstLinks() {
        return LinkFaults.none(delayNanos.length, loss);
    }

    /** Links that are left as they are need no delay line. */
    boolean altersLinks() {
        return shifting || loss > 0 || Arrays.stream(delayNanos).anyMatch(delay -> delay > 0);
    }
}
