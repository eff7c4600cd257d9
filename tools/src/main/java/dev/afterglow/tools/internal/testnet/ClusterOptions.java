package dev.afterglow.tools.internal.testnet;

import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.cluster.PortRange;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.node.ChainOptions;
import dev.afterglow.tools.internal.node.GenesisStateOptions;
import dev.afterglow.tools.internal.node.HttpOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code testnet} that {@code simulate} does not have. */
final class ClusterOptions {
    static final String FOLLOWERS_NEED_VERSION_2 = "--followers needs a new network, of genesis version 2";

    private static final int LEAST_BATCH_SLOTS = 4;
    private static final int MOST_BATCH_SLOTS = 4_096;
    private static final int LONGEST_SLOT_MILLIS = 60_000;
    private static final int MOST_TPS = 1_000_000;

    @Option(names = "--tps", paramLabel = "N", description = "Signed transfers to submit each second.")
    int tps;

    @Option(
            names = "--min-slot-ms",
            paramLabel = "MS",
            description = "A leader with transactions waiting may end its block after this long (default: off).")
    int minSlotMillis;

    @Option(
            names = "--keep-slots",
            paramLabel = "N",
            description =
                    "Nodes delete the blocks, receipts and proofs of all but the latest N slots (default: keep all).")
    @Nullable
    Long keepSlots;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Keep the network in this folder, or resume the one that is there. Default: temporary.")
    @Nullable
    Path dir;

    @Option(names = "--reset", description = "Delete the network in --dir, and start afresh.")
    boolean reset;

    @Option(
            names = "--base-port",
            paramLabel = "P",
            description = "Node K listens on P+2K, and serves HTTP on P+2K+1 (default: 7400; 0 finds free ports).")
    @Nullable
    Integer basePort;

    @Option(
            names = "--followers",
            paramLabel = "N",
            description = "Also run this many followers, on the ports after the validators'.")
    int followers;

    @Option(names = "--processes", description = "Run each node in a JVM of its own, with its log in its home.")
    boolean processes;

    @Option(
            names = "--batch-slots",
            paramLabel = "N",
            description =
                    "Slots that one batch of one-time keys covers (default: 32, or half an epoch if that is less).")
    @Nullable
    Integer batchSlots;

    @Option(
            names = "--max-slices",
            paramLabel = "N",
            description = "The most slices of 28 KiB in a block (default: enough for --tps).")
    @Nullable
    Integer maxSlices;

    @Option(
            names = "--genesis-version",
            paramLabel = "V",
            description = "2 (default), or 1 for the older keys and formats.")
    int genesisVersion = Genesis.NEWEST_VERSION;

    @Mixin
    HttpOptions http = new HttpOptions();

    @Mixin
    ChainOptions chain = new ChainOptions();

    /** Checks what can be checked before any file is read. */
    void check() {
        http.accessHere();
        Ranges.require("--genesis-version", genesisVersion, 1, Genesis.NEWEST_VERSION);
        if (reset && dir == null) throw new InputException("--reset needs --dir, the folder of the network to delete");
        if (dir != null && dir.toString().isEmpty()) throw new InputException("--dir is empty; name a folder");
        Ranges.require("--min-slot-ms", minSlotMillis, 0, LONGEST_SLOT_MILLIS);
        if (keepSlots != null) {
            Ranges.require("--keep-slots", keepSlots, 1, History.MOST_KEEP_SLOTS);
            if (genesisVersion == 1)
                throw new InputException("pruning needs a new network; this one has genesis version 1");
        }
        Ranges.require("--followers", followers, 0, Sizing.MOST_NODES);
        Ranges.require("--tps", tps, 0, MOST_TPS);
        if (batchSlots != null) Ranges.require("--batch-slots", batchSlots, LEAST_BATCH_SLOTS, MOST_BATCH_SLOTS);
        if (maxSlices != null) Ranges.require("--max-slices", maxSlices, 1, Slice.MOST_PER_BLOCK);
    }

    /** Returns 0 if the homes' own settings decide. */
    long keepSlots() {
        return Objects.requireNonNullElse(keepSlots, 0L);
    }

    PortRange ports(int nodes) throws IOException {
        int base = Objects.requireNonNullElse(basePort, PortRange.DEFAULT_BASE);
        PortRange ports = base == 0 ? PortRange.free(nodes + followers) : new PortRange(base, nodes + followers);
        ports.requireFree();
        return new PortRange(ports.base(), nodes);
    }

    /** Throws {@link InputException} if the application would reject its settings under any of the plan's schemes. */
    void requireAccepted(RunPlan plan, GenesisStateOptions.Choice application) {
        for (String scheme : plan.schemes()) {
            Genesis.Tuning tuning = tuning(plan, scheme);
            application.requireAcceptedIn(ChainSpecs.planned(
                    plan.topology().validators(),
                    tuning,
                    chain.rules(tuning, plan.topology().size())));
        }
    }

    Genesis.Tuning tuning(RunPlan plan, String scheme) {
        int slices = Objects.requireNonNullElse(
                maxSlices,
                Sizing.slicesFor(Sizing.bearableRate(tps, plan.topology().size()), plan.slotTime()));
        VoteScheme chosen = VoteScheme.named(scheme).orElseThrow();
        chosen.requireAvailable();
        try {
            Genesis.Tuning tuning = new Genesis.Tuning(
                    genesisVersion,
                    chosen,
                    plan.winternitz(),
                    (int) plan.slotTime().toMillis(),
                    Genesis.Tuning.DEFAULT.deltaMillis(),
                    Objects.requireNonNullElse(batchSlots, chain.batchSlots(Sizing.BATCH_SLOTS)),
                    slices);
            if (followers > 0 && genesisVersion == 1) throw new InputException(FOLLOWERS_NEED_VERSION_2);
            // So that wrong rules are refused before anything is deleted.
            chain.rules(tuning, plan.topology().size());
            return tuning;
        } catch (IllegalArgumentException e) {
            throw new InputException(scheme + " cannot run: " + e.getMessage(), e);
        }
    }
}
