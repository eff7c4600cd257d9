package dev.afterglow.tools.jmh;

import dev.afterglow.dqs.internal.hash.Chains;
import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.dqs.internal.hash.Kernels;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.internal.signature.OneTimeKey;
import dev.afterglow.dqs.internal.signature.Wots;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The hash kernels, and WOTS-TS on each. Times are for one chain of 255 steps, one key or one signature. */
public class WotsBenchmark extends Measured {
    private static final int BATCH = 16;
    private static final int CHAINS = 256;

    @Param({"digest", "in-use"})
    public String kernel;

    @Param("256")
    public int w;

    private Wots wots;
    private List<OneTimeKey> keys;
    private List<Wots.Signed> signatures;
    private Wots.Prepared prepared;
    private int counter;

    @Setup
    public void sign() {
        wots = new Wots(Winternitz.of(w), true, kernel.equals("digest") ? DigestKernel.INSTANCE : Kernels.current());
        keys = IntStream.range(0, BATCH)
                .mapToObj(i -> OneTimeKey.derive(randomBytes(32, 0), randomBytes(Chains.VALUE_BYTES, i)))
                .toList();
        byte[] message = randomBytes(32, 1);
        signatures = keys.stream()
                .map(key -> new Wots.Signed(key.domain(), message, wots.sign(key, message)))
                .toList();
        prepared = wots.prepare(keys.get(0));
    }

    @Benchmark
    @OperationsPerInvocation(CHAINS)
    public Object chain() {
        Chains chains = new Chains(CHAINS);
        byte[] domain = keys.get(0).domain();
        for (int i = 0; i < CHAINS; i++) {
            chains.add(domain, i, 0, 255, domain, 0);
        }
        wots.kernel().walk(chains);
        return chains;
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public Object generate() {
        return wots.publicKeys(keys);
    }

    /** A new message each time, since the number of grinding tries depends on it. The key is a throwaway. */
    @Benchmark
    public Object signPrepared() {
        return wots.sign(prepared, randomBytes(32, counter++));
    }

    @Benchmark
    public Object verifyAlone() {
        return wots.recoverPublicKeys(signatures.subList(0, 1));
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public Object verifyInBatch() {
        return wots.recoverPublicKeys(signatures);
    }
}
