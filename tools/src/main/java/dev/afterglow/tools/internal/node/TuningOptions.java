package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code init} and {@code genesis} that set the protocol's parameters. */
final class TuningOptions {
    private static final Genesis.Tuning DEFAULT = Genesis.Tuning.DEFAULT;

    @Option(
            names = "--genesis-version",
            paramLabel = "V",
            description = "2 (default), or 1 for a network that nodes of the first release can join.")
    int version = DEFAULT.version();

    @Option(
            names = "--scheme",
            paramLabel = "NAME",
            description =
                    "How votes are signed: wots (default), wots-full, falcon-512 or ml-dsa-44; or the baselines naive-falcon and bls,"
                            + " which is not post-quantum.")
    String scheme = DEFAULT.scheme().label();

    @Option(
            names = "--winternitz",
            paramLabel = "W",
            description = "64, 128 or 256 (default). Lower is faster, with longer votes.")
    int winternitz = DEFAULT.winternitz();

    @Option(names = "--slot-ms", paramLabel = "MS", description = "Time per slot (default: 400).")
    int slotMillis = DEFAULT.slotMillis();

    @Option(
            names = "--delta-ms",
            paramLabel = "MS",
            description = "The longest one-way delay that the timers assume (default: 250).")
    int deltaMillis = DEFAULT.deltaMillis();

    @Option(
            names = "--batch-slots",
            paramLabel = "N",
            description =
                    "Slots that one batch of one-time keys covers (default: 256, or half an epoch if that is less).")
    @Nullable
    Integer batchSlots;

    @Option(
            names = "--max-slices",
            paramLabel = "N",
            description = "The most slices of 28 KiB in a block (default: 64).")
    int maxSlices = DEFAULT.maxSlices();

    Genesis.Tuning tuning(ChainOptions chain) {
        int batch = Objects.requireNonNullElse(batchSlots, chain.batchSlots(DEFAULT.batchSlots()));
        VoteScheme chosen = VoteScheme.named(scheme.toLowerCase(Locale.ROOT))
                .orElseThrow(() -> new InputException("--scheme '" + scheme + "' is not one that a node runs: "
                        + String.join(", ", VoteScheme.LABELS)));
        chosen.requireAvailable();
        try {
            return new Genesis.Tuning(version, chosen, winternitz, slotMillis, deltaMillis, batch, maxSlices);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }
}
