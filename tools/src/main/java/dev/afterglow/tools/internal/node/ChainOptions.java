package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.tools.internal.cli.Ranges;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code init}, {@code genesis} and {@code testnet} that set epochs, checkpoints and block time. */
public final class ChainOptions {
    @Option(
            names = "--epoch-slots",
            paramLabel = "L",
            description = "Slots in an epoch, a multiple of 4 (default: 4096; 0 fixes the validators for good).")
    @Nullable
    Long epochSlots;

    @Option(
            names = "--checkpoint-slots",
            paramLabel = "N",
            description = "Slots between checkpoints (default: 8, or about half the validators if that is more).")
    @Nullable
    Integer checkpointSlots;

    @Option(
            names = "--clock-tolerance-ms",
            paramLabel = "MS",
            description = "How far a block's time may be ahead of a voter's clock (default: 10000).")
    @Nullable
    Integer toleranceMillis;

    /** Returns the rules of a network that begins now. Throws {@link InputException}. */
    public ChainRules rules(Genesis.Tuning tuning, int validators) {
        if (tuning.version() == 1) {
            if (epochSlots != null || checkpointSlots != null || toleranceMillis != null) {
                throw new InputException(
                        "--epoch-slots, --checkpoint-slots and --clock-tolerance-ms need genesis version 2");
            }
            return ChainRules.VERSION_1;
        }
        if (checkpointSlots != null)
            Ranges.require("--checkpoint-slots", checkpointSlots, 1, ChainRules.MOST_CHECKPOINT_SLOTS);
        if (toleranceMillis != null) Ranges.require("--clock-tolerance-ms", toleranceMillis, 0, Integer.MAX_VALUE);
        long length = epochLength(tuning, validators);
        try {
            ChainRules usual = ChainRules.usual(System.currentTimeMillis(), validators, length);
            return new ChainRules(
                    usual.genesisTimeMillis(),
                    Objects.requireNonNullElse(toleranceMillis, usual.clockToleranceMillis()),
                    Objects.requireNonNullElse(checkpointSlots, usual.checkpointSlots()),
                    length);
        } catch (IllegalArgumentException e) {
            throw new InputException("--epoch-slots does not fit: " + e.getMessage(), e);
        }
    }

    /** Returns how many slots' keys to make at a time, if nobody says. Keys past an epoch's end would be made in vain. */
    public int batchSlots(int usual) {
        return epochSlots == null ? usual : Sizing.batchSlots(usual, epochSlots);
    }

    private long epochLength(Genesis.Tuning tuning, int validators) {
        long usual = tuning.usualRules(0, validators).epochSlots();
        if (epochSlots == null) {
            if (checkpointSlots == null || usual % checkpointSlots == 0) return usual;
            long step = (long) Window.SLOTS * checkpointSlots;
            return (usual + step - 1) / step * step;
        }
        Ranges.require("--epoch-slots", epochSlots, 0, ChainRules.MOST_EPOCH_SLOTS);
        if (usual == 0 && epochSlots > 0) {
            throw new InputException(
                    "under " + tuning.scheme() + " a network has one endless epoch, so it takes no --epoch-slots");
        }
        if (epochSlots % Window.SLOTS != 0) {
            throw new InputException("--epoch-slots must be a multiple of " + Window.SLOTS + ", not " + epochSlots);
        }
        return epochSlots;
    }
}
