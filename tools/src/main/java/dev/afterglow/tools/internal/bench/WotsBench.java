package dev.afterglow.tools.internal.bench;

import dev.afterglow.dqs.internal.hash.Chains;
import dev.afterglow.dqs.internal.hash.HashKernel;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.internal.signature.OneTimeKey;
import dev.afterglow.dqs.internal.signature.Wots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times WOTS-TS on one kernel. Its keys are throwaways, and sign many messages because grinding varies with each. */
final class WotsBench {
    static final int BATCH = 32;

    /** As many as a signer generates at a time. */
    private static final int KEYS_AT_ONCE = 4;

    private final Random random = new Random(1);
    private final Wots wots;
    private final List<OneTimeKey> keys;
    private final List<byte[]> publicKeys;
    private final List<Wots.Signed> signed;
    private final Wots.Prepared prepared;

    private WotsBench(Wots wots) {
        this.wots = wots;
        this.keys = Stream.generate(() -> new OneTimeKey(bytes(Chains.VALUE_BYTES), bytes(Chains.VALUE_BYTES)))
                .limit(BATCH)
                .toList();
        this.publicKeys = wots.publicKeys(keys);
        byte[] message = message();
        this.signed = keys.stream()
                .map(key -> new Wots.Signed(key.domain(), message, wots.sign(key, message)))
                .toList();
        this.prepared = wots.prepare(keys.get(0));
    }

    /** Returns one result for each kernel, measured side by side. */
    static List<SignatureSpeed> measure(Winternitz parameters, List<HashKernel> kernels, Stopwatch stopwatch) {
        List<Supplier<?>> operations = new ArrayList<>();
        kernels.forEach(kernel -> operations.addAll(new WotsBench(new Wots(parameters, true, kernel)).operations()));
        double[] micros = stopwatch.sideBySide(operations, Integer.MAX_VALUE);
        return IntStream.range(0, kernels.size())
                .map(kernel -> kernel * operations.size() / kernels.size())
                .mapToObj(at -> new SignatureSpeed(
                        parameters.signatureBytes(),
                        Wots.PUBLIC_KEY_BYTES,
                        micros[at] / KEYS_AT_ONCE,
                        micros[at + 1],
                        micros[at + 2],
                        micros[at + 3],
                        micros[at + 4] / BATCH))
                .toList();
    }

    private List<Supplier<?>> operations() {
        return List.of(
                () -> wots.publicKeys(keys.subList(0, KEYS_AT_ONCE)),
                () -> wots.sign(keys.get(0), message()),
                () -> wots.sign(prepared, message()),
                () -> verify(random.nextInt(BATCH), 1),
                () -> verify(0, BATCH));
    }

    private Object verify(int first, int count) {
        List<?> recovered = wots.recoverPublicKeys(signed.subList(first, first + count));
        if (!Arrays.deepEquals(
                recovered.toArray(), publicKeys.subList(first, first + count).toArray())) {
            throw new IllegalStateException(
                    "a valid WOTS-TS signature failed on " + wots.kernel().name());
        }
        return recovered;
    }

    private byte[] message() {
        return bytes(32);
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
