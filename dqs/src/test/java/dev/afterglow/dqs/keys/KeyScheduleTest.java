package dev.afterglow.dqs.keys;

import static dev.afterglow.dqs.internal.signature.ReferenceWots.tagged;
import static dev.afterglow.dqs.keys.KeyType.Subtree.GOOD_CASE;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.afterglow.dqs.internal.hash.Chains;
import dev.afterglow.dqs.internal.hash.HashKernel;
import dev.afterglow.dqs.internal.hash.Kernels;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.internal.signature.ReferenceWots;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The nonce form, and a w for each type. */
class KeyScheduleTest {
    private static final byte[] SEED = Network.filled(1);
    private static final Identity IDENTITY = Network.IDENTITIES.get(0);

    @Test
    void schedulesThatDifferInNonceFormOrInOneTypesWShareNoKey() throws Exception {
        List<String> leavesAndRoots = new ArrayList<>();
        for (NonceForm form : NonceForm.values()) {
            for (KeySchedule.Builder settings : List.of(
                    settings(form),
                    settings(form).winternitz(Network.FALLBACK, 32),
                    settings(form).winternitz(Network.SLICE, 32))) {
                KeySchedule schedule = settings.build();
                byte[] batch = new Signer(schedule, 0, IDENTITY).generate(0);
                leavesAndRoots.addAll(nodesOf(batch, BatchFormat.COMMITMENT_AT, BatchFormat.COMMITMENT_AT + 72));
                leavesAndRoots.addAll(nodesOf(batch, schedule.batchSignatureBytes(), batch.length));
            }
        }
        assertThat(leavesAndRoots).hasSize(6 * (3 + 4)).doesNotHaveDuplicates();
    }

    @Test
    void theSecretFormIsAsTheManualSays() {
        KeySchedule schedule = KeySchedule.builder(
                        Network.filled(7), List.of(KeyType.wots(1, GOOD_CASE)), NonceForm.SECRET)
                .winternitz(0, 16)
                .build();
        ByteBuffer settings = ByteBuffer.allocate(19).put((byte) 4).put("wots".getBytes(US_ASCII));
        byte[] base = tagged(
                1,
                32,
                Network.filled(7),
                settings.putInt(256).putInt(256).putInt(1).array());
        byte[] id = tagged(12, 32, base, new byte[] {1, 0, 0, 0, 16});
        byte[] domain =
                tagged(2, 24, id, ByteBuffer.allocate(20).putInt(0).putLong(9).array());
        byte[] message = {1, 2, 3};

        assertThat(new Signer(schedule, 0, IDENTITY).sign(new KeyId(0, 9, 0, 0), message))
                .isEqualTo(new ReferenceWots(16, 48, 360)
                        .signWithSecretNonce(domain, tagged(3, 24, SEED, domain), message));
    }

    @Test
    void typesOfDifferentWVerifyTogether() throws Exception {
        Network network = new Network(mixed().build());
        List<SignedMessage> signed = IntStream.range(0, Network.TYPES.size())
                .mapToObj(type -> network.sign(new KeyId(1, 1, type, 0)))
                .toList();

        assertThat(signed)
                .map(message -> message.signature().length)
                .containsExactly(592, 24, 784 + 72, 24 + 72, 1168 + 72);
        assertThat(network.keyring.verifyAll(signed)).containsOnly(true);
        assertThat(network.verifier.verifyAll(
                        signed.stream().map(network::portable).toList()))
                .containsOnly(true);
        assertThat(signed).allMatch(network.signers.get(1)::recognizes);
        List<SignedMessage> oneForged = new ArrayList<>(signed);
        SignedMessage fallback = signed.get(Network.FALLBACK);
        oneForged.set(
                Network.FALLBACK,
                new SignedMessage(fallback.key(), fallback.message(), Network.flipped(fallback.signature(), 200)));
        assertThat(network.keyring.verifyAll(oneForged)).containsExactly(true, true, false, true, true);
    }

    @Test
    void makingABatchWalksEachChainOnce() throws Exception {
        CountingKernel kernel = new CountingKernel();
        KeySchedule schedule = mixed().kernel(kernel).build();
        List<Double> shares = new ArrayList<>();
        new Signer(schedule, 0, IDENTITY).generate(0, 1, shares::add);

        assertThat(kernel.steps).isEqualTo(2 * (24 * 256 + 2 * 32 * 64 + 3 * 48 * 16));
        assertThat(shares).isSorted().startsWith(0.0).endsWith(1.0).doesNotHaveDuplicates();
    }

    @Test
    void severalThreadsMakeTheSameBatch() throws Exception {
        KeySchedule schedule = mixed().slotsPerBatch(128).build();
        assertThat(new Signer(schedule, 0, IDENTITY).generate(0, 3, shareDone -> {}))
                .isEqualTo(new Signer(schedule, 0, IDENTITY).generate(0));
    }

    @Test
    void aSenselessTypeOrWIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> mixed().winternitz(5, 16))
                .withMessageContaining("type 5");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> mixed().winternitz(0, 100))
                .withMessageContaining("100");
    }

    private static KeySchedule.Builder settings(NonceForm form) {
        return KeySchedule.builder(Network.filled(7), Network.TYPES, form)
                .winternitz(16)
                .slotsPerBatch(2);
    }

    private static KeySchedule.Builder mixed() {
        return settings(NonceForm.SECRET).winternitz(Network.VOTE, 256).winternitz(Network.FALLBACK, 64);
    }

    private static List<String> nodesOf(byte[] batch, int from, int to) {
        return IntStream.iterate(from, at -> at < to, at -> at + 24)
                .mapToObj(at -> HexFormat.of().formatHex(Arrays.copyOfRange(batch, at, at + 24)))
                .toList();
    }

    private static final class CountingKernel implements HashKernel {
        private int steps;

        @Override
        public String name() {
            return "counting";
        }

        @Override
        public void walk(Chains chains) {
            steps += IntStream.range(0, chains.size()).map(chains::steps).sum();
            Kernels.current().walk(chains);
        }

        @Override
        public int grind(byte[] prefix, Winternitz parameters) {
            throw new AssertionError("making keys signs nothing with them");
        }
    }
}
