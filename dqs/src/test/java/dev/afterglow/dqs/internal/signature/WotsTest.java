package dev.afterglow.dqs.internal.signature;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.dqs.internal.hash.HashKernel;
import dev.afterglow.dqs.internal.hash.Kernels;
import dev.afterglow.dqs.internal.hash.Winternitz;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WotsTest {
    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource({"16,48,360,1168", "32,39,604,952", "64,32,1008,784", "128,28,1778,688", "256,24,3060,592"})
    void everyKernelAgreesWithTheReference(int w, int chains, int targetSum, int signatureBytes) {
        ReferenceWots reference = new ReferenceWots(w, chains, targetSum);
        List<OneTimeKey> keys = List.of(key(), key(), key());
        List<byte[]> publicKeys = keys.stream()
                .map(key -> reference.publicKey(key.domain(), key.secret()))
                .toList();
        for (HashKernel kernel : Kernels.all()) {
            Wots wots = new Wots(Winternitz.of(w), false, kernel);
            Wots secretly = new Wots(Winternitz.of(w), true, kernel);
            List<Wots.Signed> signed = new ArrayList<>();
            for (OneTimeKey key : keys) {
                byte[] message = bytes(100 * signed.size());
                byte[] expected = reference.sign(key.domain(), key.secret(), message);
                assertThat(wots.sign(key, message)).hasSize(signatureBytes).isEqualTo(expected);
                assertThat(wots.sign(wots.prepare(key), message)).isEqualTo(expected);
                byte[] withSecretNonce = reference.signWithSecretNonce(key.domain(), key.secret(), message);
                assertThat(secretly.sign(key, message))
                        .isEqualTo(withSecretNonce)
                        .isNotEqualTo(expected);
                assertThat(secretly.sign(secretly.prepare(key), message)).isEqualTo(withSecretNonce);
                signed.add(new Wots.Signed(key.domain(), message, signed.isEmpty() ? expected : withSecretNonce));
            }
            assertThat(wots.publicKeys(keys)).containsExactlyElementsOf(publicKeys);
            assertThat(wots.recoverPublicKeys(signed)).containsExactlyElementsOf(publicKeys);
        }
    }

    @Test
    void trueChainValuesWithTheWrongDigitSumAreRefused() {
        OneTimeKey key = key();
        byte[] message = bytes(8);
        byte[] unground = new ReferenceWots(16, 48, 360).signWithNonce(key.domain(), key.secret(), message, bytes(16));

        Wots wots = new Wots(Winternitz.W16, true, DigestKernel.INSTANCE);
        assertThat(wots.recoverPublicKeys(List.of(new Wots.Signed(key.domain(), message, unground))))
                .containsOnlyNulls();
    }

    private OneTimeKey key() {
        return new OneTimeKey(bytes(24), bytes(24));
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
