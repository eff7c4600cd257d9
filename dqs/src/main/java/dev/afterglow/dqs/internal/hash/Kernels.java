package dev.afterglow.dqs.internal.hash;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Chooses the kernel for this JVM, at first use and for good. */
public final class Kernels {
    private static final String VARIABLE = "AFTERGLOW_KERNEL";
    private static final String JAVA = "java";
    private static final String ON_JAVA = "Hashing on Java, several times slower than on the native kernel: ";

    private static final String WANTED = Objects.requireNonNullElse(System.getenv(VARIABLE), "");
    private static final List<HashKernel> NATIVE = WANTED.equals(JAVA) ? List.of() : loadNative();
    private static final HashKernel CURRENT = choose(NATIVE, WANTED, Kernels::warn);

    private Kernels() {}

    /** Returns the kernel in use. */
    public static HashKernel current() {
        return CURRENT;
    }

    /** Returns the Java kernel, and then the native ones that can run here. */
    public static List<HashKernel> all() {
        return Stream.concat(Stream.of(DigestKernel.INSTANCE), NATIVE.stream()).toList();
    }

    /** Takes the wanted kernel or else the first, but none that hashes wrongly: a key would then sign in two ways. */
    static HashKernel choose(List<HashKernel> kernels, String wanted, Consumer<String> warnings) {
        List<HashKernel> named = kernels.stream()
                .filter(kernel -> kernel.name().startsWith(wanted))
                .toList();
        if (named.isEmpty() && !kernels.isEmpty()) {
            warnings.accept("Ignoring " + VARIABLE + "=" + wanted + ": here it can be " + JAVA + " or one of "
                    + kernels.stream().map(HashKernel::name).toList());
        }
        for (HashKernel kernel : named.isEmpty() ? kernels : named) {
            if (agreesWithJava(kernel)) {
                return kernel;
            }
            warnings.accept("Not using the hash kernel " + kernel.name() + ", which gave a wrong answer in its test");
        }
        return DigestKernel.INSTANCE;
    }

    private static List<HashKernel> loadNative() {
        try {
            List<HashKernel> kernels = NativeKernel.load();
            if (kernels.isEmpty()) {
                warn(ON_JAVA + "this processor has neither SHA instructions nor AVX2");
            }
            return kernels;
        } catch (IOException e) {
            warn(ON_JAVA + e.getMessage());
            return List.of();
        }
    }

    private static boolean agreesWithJava(HashKernel kernel) {
        try {
            return Arrays.equals(sampleWalk(kernel), sampleWalk(DigestKernel.INSTANCE))
                    && sampleGrind(kernel) == sampleGrind(DigestKernel.INSTANCE);
        } catch (IllegalArgumentException noCounterFound) {
            return false;
        }
    }

    /** More chains than any path has lanes. Short ones, since Java is still interpreted when this runs. */
    private static byte[] sampleWalk(HashKernel kernel) {
        int count = 18;
        byte[] bytes = sampleBytes(count + Chains.VALUE_BYTES);
        Chains chains = new Chains(count);
        for (int chain = 0; chain < count; chain++) {
            chains.add(bytes, chain, chain, 1 + chain % 3, bytes, chain);
        }
        kernel.walk(chains);
        return chains.records.array();
    }

    private static int sampleGrind(HashKernel kernel) {
        return kernel.grind(sampleBytes(HashKernel.PREFIX_BYTES), Winternitz.W16);
    }

    private static byte[] sampleBytes(int length) {
        return TaggedHash.MESSAGE.of(length);
    }

    private static void warn(String message) {
        System.getLogger(Kernels.class.getName()).log(System.Logger.Level.WARNING, message);
    }
}
