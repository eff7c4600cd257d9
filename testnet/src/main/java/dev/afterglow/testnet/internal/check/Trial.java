package dev.afterglow.testnet.internal.check;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What came of one seed.
 *
 * @param violations the first of each property, the gravest property first
 * @param traceHash covers the time of every delivery and all that was signed
 */
public record Trial(List<Violation> violations, Coverage coverage, long traceHash) {
    /** A hundred times what the longest trials take. */
    private static final int MOST_STEPS = 5_000_000;

    /** Runs a seed, and tells the reader, if there is one, what happens line by line. */
    public static Trial run(long seed, Options options, @Nullable Consumer<String> reader) {
        World world = new World(seed, options, reader);
        if (reader != null) {
            world.plan.describe().forEach(reader);
            reader.accept("epoch 0 has " + world.plan.lineup(0));
        }
        Checks checks = new Checks(world);
        populate(world, checks);
        new Mishaps(world, checks.spentKeys).schedule();
        for (int steps = 0; !checks.areDone(); steps++) {
            if (steps == MOST_STEPS) {
                world.log.violated(Property.PROGRESS, "the nodes are still busy after " + MOST_STEPS + " steps");
                break;
            }
            world.agenda.step();
        }
        return new Trial(world.log.violations(), world.log.coverage, world.log.hash());
    }

    private static void populate(World world, Checks checks) {
        TrialPlan plan = world.plan;
        for (int host = 0; host < plan.size(); host++) {
            world.hosts.add(new Host(world, checks, host, false));
        }
        if (plan.minSlotNanos > 0) {
            world.log.fault(Mishap.SHORT_SLOTS);
        }
        if (!plan.rules.hasCheckpoints()) {
            world.log.fault(Mishap.VERSION_1);
        }
        if (plan.twins) {
            world.log.fault(Mishap.TWINS);
            IntStream.range(0, plan.size())
                    .filter(plan::isByzantine)
                    .forEach(host -> world.hosts.add(new Host(world, checks, host, true)));
        }
        if (plan.twoKeyBatches) {
            world.log.fault(Mishap.TWO_KEY_BATCHES);
        }
        for (int i = 0; i < world.hosts.size(); i++) {
            Host one = world.hosts.get(i);
            for (Host other : world.hosts.subList(0, i)) {
                if (!plan.twins
                        || (one.isCorrect() && other.isCorrect())
                        || one.isOnSecondSide() == other.isOnSecondSide()) {
                    world.network.join(one, other);
                }
            }
        }
    }
}
