package dev.afterglow.testnet.internal.remote;

import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Hash;
import java.time.Duration;

/** What a node tells of its network's genesis, with the stakes of the present epoch. */
public record NetworkFacts(
        Hash id,
        String application,
        String scheme,
        int winternitz,
        Duration slotTime,
        Duration delta,
        int maxSlices,
        long scheduleSeed,
        ValidatorSet validators) {
    private static final int LONGEST_MILLIS = 60_000;
    private static final int LARGEST_WINTERNITZ = 256;

    /** Reads the result of {@code getNetwork}. */
    static NetworkFacts read(Field result) {
        // The name becomes a cell of the CSV.
        Field scheme = result.get("scheme");
        if (!scheme.text().matches("\\w[\\w-]{0,63}")) throw scheme.mustBe("a scheme's name");
        return new NetworkFacts(
                result.get("network").hash(),
                result.get("application").text(),
                scheme.text(),
                (int) result.get("winternitz").whole(0, LARGEST_WINTERNITZ),
                Duration.ofMillis(result.get("slotMs").whole(1, LONGEST_MILLIS)),
                Duration.ofMillis(result.get("deltaMs").whole(1, LONGEST_MILLIS)),
                (int) result.get("maxSlices").whole(1, Slice.MOST_PER_BLOCK),
                number(result.get("scheduleSeed")),
                validators(result.get("stakes")));
    }

    NetworkFacts withValidators(ValidatorSet present) {
        return new NetworkFacts(id, application, scheme, winternitz, slotTime, delta, maxSlices, scheduleSeed, present);
    }

    private static ValidatorSet validators(Field stakes) {
        try {
            return ValidatorSet.of(
                    stakes.items().stream().mapToLong(NetworkFacts::number).toArray());
        } catch (IllegalArgumentException e) {
            throw stakes.wrong("is wrong: " + e.getMessage());
        }
    }

    private static long number(Field digits) {
        try {
            return Long.parseLong(digits.text());
        } catch (NumberFormatException e) {
            throw digits.mustBe("a whole number in a string");
        }
    }
}
