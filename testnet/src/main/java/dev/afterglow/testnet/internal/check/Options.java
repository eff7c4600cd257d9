package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.node.internal.baseline.Baseline;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What a search holds fixed. The seed decides the rest.
 *
 * @param byzantinePercent the byzantine share of stake, if not left to the seed, which keeps it under 20%
 * @param realCryptography whether to use real signatures, coding and wire bytes in place of stand-ins
 * @param baseline whose certificates travel whole; null for DQS
 */
public record Options(
        OptionalInt byzantinePercent,
        boolean realCryptography,
        @Nullable Baseline baseline) {
    public static final Options DEFAULT = new Options(OptionalInt.empty(), false);

    /** Makes the options of a search of DQS. */
    public Options(OptionalInt byzantinePercent, boolean realCryptography) {
        this(byzantinePercent, realCryptography, null);
    }
}
