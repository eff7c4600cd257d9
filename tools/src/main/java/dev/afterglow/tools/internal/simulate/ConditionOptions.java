package dev.afterglow.tools.internal.simulate;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.cost.Measured;
import dev.afterglow.testnet.internal.latency.Clock;
import dev.afterglow.testnet.internal.latency.Conditions;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Setting;
import dev.afterglow.tools.internal.run.Inputs;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that only a simulation has: links, blocks and hardware. */
final class ConditionOptions {
    private static final int DEFAULT_CORES = 8;
    private static final int MOST_CORES = 1024;
    private static final double LEAST_GBPS = 0.001;
    private static final double MOST_GBPS = 10_000;
    private static final double MOST_MILLIS = 10_000;

    @Option(names = "--min-gbps", paramLabel = "G", description = "The slowest uplink, in Gbit/s (default: 1).")
    @Nullable
    Double leastGbps;

    @Option(
            names = "--max-gbps",
            paramLabel = "G",
            description = "The largest validator's uplink; the others' follow their stake (default: 100).")
    @Nullable
    Double mostGbps;

    @Option(
            names = "--block-kb",
            paramLabel = "KB",
            description =
                    "Transactions in each block, in thousands of bytes (default: 0, or 40 full slices with --clock first-byte).")
    @Nullable
    Double blockKilobytes;

    @Option(
            names = "--clock",
            paramLabel = "START",
            description = "last-slice (default) streams each block and times it from its last slice, as a node does."
                    + " first-byte sends it at once and times it from its first byte.")
    String clock = Clock.LAST_SLICE.toString();

    @Option(
            names = "--jitter-ms",
            paramLabel = "MS",
            description = "Delay each datagram by up to this much more (default: 0).")
    double jitterMillis;

    @Option(
            names = "--cpu",
            description = "Charge the time of signing, verification, aggregation, coding and disk syncs.")
    boolean cpu;

    @Option(
            names = "--cores",
            paramLabel = "N",
            description = "Each validator's cores (default: " + DEFAULT_CORES + "). Implies --cpu.")
    @Nullable
    Integer cores;

    @Option(
            names = "--sync-ms",
            paramLabel = "MS",
            description = "The time of one disk sync (default: " + Measured.SYNC_MILLIS + "). Implies --cpu.")
    @Nullable
    Double syncMillis;

    Conditions conditions() {
        // Either bound alone moves the other out of its way.
        double most = Objects.requireNonNullElse(
                mostGbps, Math.max(Conditions.DEFAULT.mostGbps(), Objects.requireNonNullElse(leastGbps, 0.0)));
        double least = Objects.requireNonNullElse(leastGbps, Math.min(Conditions.DEFAULT.leastGbps(), most));
        requireRange(leastGbps == null ? "--max-gbps" : "--min-gbps", least, LEAST_GBPS, MOST_GBPS);
        requireRange("--max-gbps", most, least, MOST_GBPS);
        Clock start = clock();
        int blockBytes = start.usualBlockBytes();
        if (blockKilobytes != null) {
            requireRange("--block-kb", blockKilobytes, 0, Math.floor(Conditions.MOST_BLOCK_BYTES / 1e3));
            blockBytes = (int) Math.round(blockKilobytes * 1000);
        }
        return new Conditions(least, most, blockBytes, duration("--jitter-ms", jitterMillis), machine(), start);
    }

    static void describe(Conditions conditions, Setting setting) {
        String links = conditions.leastGbps() == conditions.mostGbps()
                ? plain(conditions.mostGbps()) + " Gbit/s"
                : plain(conditions.leastGbps()) + " to " + plain(conditions.mostGbps()) + " Gbit/s, by stake";
        setting.fact(
                "Uplinks",
                links + (conditions.jitter().isZero() ? "" : "; jitter up to " + millis(conditions.jitter())));
        setting.fact("Blocks", conditions.blockBytes() == 0 ? "empty" : plain(conditions.blockBytes() / 1e3) + " KB");
        if (conditions.clock() == Clock.FIRST_BYTE) setting.timedFromFirstByte();
        Conditions.Machine machine = conditions.machine();
        setting.fact(
                "CPU and disk",
                machine == null
                        ? "take no time (see --cpu)"
                        : "modelled: " + TextTable.count(machine.cores(), "core") + ", " + millis(machine.sync())
                                + " a sync");
    }

    static void record(Conditions conditions, Inputs inputs) {
        Conditions.Machine machine = conditions.machine();
        inputs.resolved("--min-gbps", conditions.leastGbps())
                .resolved("--max-gbps", conditions.mostGbps())
                .resolved("--block-kb", conditions.blockBytes() / 1e3)
                .resolved("--cpu", machine != null);
        if (machine != null)
            inputs.resolved("--cores", machine.cores())
                    .resolved("--sync-ms", machine.sync().toNanos() / 1e6);
    }

    private Clock clock() {
        return Arrays.stream(Clock.values())
                .filter(each -> each.toString().equalsIgnoreCase(clock))
                .findFirst()
                .orElseThrow(() -> new InputException("--clock must be last-slice or first-byte, not '" + clock + "'"));
    }

    private Conditions.@Nullable Machine machine() {
        if (!cpu && cores == null && syncMillis == null) {
            return null;
        }
        int count = Objects.requireNonNullElse(cores, DEFAULT_CORES);
        Ranges.require("--cores", count, 1, MOST_CORES);
        return new Conditions.Machine(
                count, duration("--sync-ms", Objects.requireNonNullElse(syncMillis, Measured.SYNC_MILLIS)));
    }

    private static Duration duration(String option, double millis) {
        requireRange(option, millis, 0, MOST_MILLIS);
        return Duration.ofNanos(Math.round(millis * 1e6));
    }

    private static void requireRange(String option, double value, double least, double most) {
        if (value < least || value > most) {
            throw new InputException(
                    option + " must be from " + plain(least) + " to " + plain(most) + ", not " + plain(value));
        }
    }

    private static String millis(Duration duration) {
        return plain(duration.toNanos() / 1e6) + " ms";
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
