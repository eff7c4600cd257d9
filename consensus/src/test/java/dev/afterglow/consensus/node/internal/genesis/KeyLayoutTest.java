package dev.afterglow.consensus.node.internal.genesis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.KeyType;
import dev.afterglow.dqs.keys.NonceForm;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.dqs.keys.Signer;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.Transport;
import java.security.MessageDigest;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyLayoutTest {
    private static final int STEPS_OF_A_KEY_AT_256 = 24 * 256;

    /** Version 1's digests were made by the first release. If version 2's changes, its revision in Genesis must rise. */
    @ParameterizedTest
    @CsvSource({
        "1, WOTS, 9d6c6f8ea438e111ba2142eec6774378e57d870a30514de0f4c0f04cc6dafec5",
        "1, WOTS_FULL, 43caf8fd0dff76d00d12219cdc8404da8a681f3611dd038864f40fe996985519",
        "1, FALCON_512, 90539c5484d8e20ff72f8297275ac14c4e3c626d8d34497195e907e003d60870",
        "2, WOTS, 8d7ec07b9c105a878fceba3680fbe32d03e3aa864f06db20a894fecdddf301ee"
    })
    void everyKindKeepsItsKeysAndSignatures(int version, Scheme scheme, String sha256) throws Exception {
        KeySchedule schedule =
                KeyLayout.schedule(version, Hash.ZERO, scheme, 256, 4, 2).build();
        Signer signer = new Signer(schedule, 0, Identity.fromSeed(new byte[32]));
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        digest.update(signer.generate(0));
        for (Kind kind : Kind.ALL) {
            KeyId key = new KeyId(0, 1, kind.ordinal(), 0);
            if (schedule.contains(key)) digest.update(signer.sign(key, new byte[kind.namesHash() ? 32 : 0]));
        }
        assertThat(HexFormat.of().formatHex(digest.digest())).isEqualTo(sha256);
    }

    @Test
    void byDefaultASlotCostsAtMostFiveKeysAndALeadersAtMostFourteen() {
        Genesis.Tuning usual = Genesis.Tuning.DEFAULT;
        KeySchedule schedule = KeyLayout.schedule(
                        usual.version(),
                        Hash.ZERO,
                        Scheme.WOTS,
                        usual.winternitz(),
                        usual.batchSlots(),
                        usual.maxSlices())
                .build();
        int ofLeader =
                Kind.ALL.stream().mapToInt(kind -> stepsPerSlot(schedule, kind)).sum();

        assertThat(ofLeader - stepsPerSlot(schedule, Kind.SLICE))
                .isBetween(STEPS_OF_A_KEY_AT_256, 5 * STEPS_OF_A_KEY_AT_256);
        assertThat(ofLeader).isLessThanOrEqualTo(14 * STEPS_OF_A_KEY_AT_256);
        assertThat(schedule.nonceForm()).isEqualTo(NonceForm.SECRET);
    }

    @ParameterizedTest
    @CsvSource({"256, 4, 64", "256, 256, 64", "64, 256, 64", "256, 512, 128", "256, 4096, 128"})
    void rarelyUsedKeysTakeTheSmallestWThatFits(int chosen, int batchSlots, int rarelyUsed) {
        KeySchedule schedule = KeyLayout.schedule(2, Hash.ZERO, Scheme.WOTS, chosen, batchSlots, 256)
                .build();

        assertThat(schedule.winternitz(Kind.NOTAR.ordinal())).isEqualTo(chosen);
        assertThat(schedule.winternitz(Kind.NOTAR_FALLBACK.ordinal())).isEqualTo(rarelyUsed);
        assertThat(schedule.winternitz(Kind.SLICE.ordinal())).isEqualTo(16);
        Slice fullest = new Slice(
                1L << 48,
                255,
                true,
                new BlockId(1L << 48, Hash.ZERO),
                null,
                new byte[Slice.MAX_CONTENT_BYTES],
                new byte[schedule.signatureBytes(Kind.SLICE.ordinal())]);
        assertThat(new ShredCoder().encode(fullest))
                .allMatch(shred -> Wire.encode(shred).length <= Transport.MAX_MESSAGE);
        assertThat(KeyLayout.MOST_VOTE_BYTES).isLessThanOrEqualTo(Transport.MAX_MESSAGE);
    }

    private static int stepsPerSlot(KeySchedule schedule, Kind kind) {
        KeyType type = schedule.types().get(kind.ordinal());
        int stepsPerKey = type.kind() == KeyType.Kind.PREIMAGE
                ? 1
                : Winternitz.of(schedule.winternitz(kind.ordinal())).stepsPerKey();
        return type.keysPerSlot() * stepsPerKey;
    }
}
