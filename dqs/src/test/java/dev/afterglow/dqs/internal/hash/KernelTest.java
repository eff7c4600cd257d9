package dev.afterglow.dqs.internal.hash;

import static dev.afterglow.dqs.internal.hash.KernelProgram.GRIND;
import static dev.afterglow.dqs.internal.hash.KernelProgram.WALK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.afterglow.dqs.internal.signature.ReferenceWots;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Every kernel against SHA-256 as the JDK computes it, one block after another. */
@Timeout(300)
class KernelTest {
    private final Random random = new Random(1);

    @TempDir
    Path folder;

    @Test
    void everyKernelOfThisProcessorAgreesWithTheReference() {
        Kernels.all().forEach(this::agreesWithTheReference);
    }

    @Test
    void aChainThatIsTooLongBecomesAnException() {
        Programs.assume(Kernels.all().size() > 1, "there is no native kernel");
        Chains chains = new Chains(1);
        chains.add(bytes(24), 0, 0, 257, bytes(24), 0);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Kernels.all().get(1).walk(chains));
    }

    /** Few processors have AVX-512, so its code runs here at its width but without its instructions. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void theSanitizersFindNothingInGoodCallsOrBadOnes() throws Exception {
        Programs.assumeInstalled("cc");
        List<String> compiler =
                new ArrayList<>(List.of("cc", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"));
        // Unrolled and instrumented, the rounds take long to compile. Some Linux kernels map a PIE over ASan's memory.
        compiler.addAll(List.of("-DUNROLLED=", "-no-pie", "src/test/c/sixteen_plain_lanes.c"));
        if (System.getProperty("os.arch").equals("aarch64")) compiler.add("-march=armv8-a+crypto");
        try (KernelProgram program = new KernelProgram(folder, compiler)) {
            assertThat(program.kernels()).isNotEmpty().allSatisfy(this::agreesWithTheReference);
            refusesEveryBadArgument(program);
        }
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void theArmPathAgreesWithTheReferenceUnderEmulation() throws Exception {
        Programs.assumeInstalled("aarch64-linux-gnu-gcc");
        Programs.assumeInstalled("qemu-aarch64");
        List<String> compiler = List.of("aarch64-linux-gnu-gcc", "-O2", "-march=armv8-a+crypto", "-static");
        try (KernelProgram program = new KernelProgram(folder, compiler, "qemu-aarch64")) {
            assertThat(program.kernels()).map(HashKernel::name).containsExactly("armv8-sha2");
            agreesWithTheReference(program.kernels().get(0));
        }
    }

    private void agreesWithTheReference(HashKernel kernel) {
        for (int count : new int[] {0, 1, 3, 17}) {
            walksRight(kernel, count, 256, false);
            walksRight(kernel, count, 256, true);
        }
        // More than two of the groups in which the native kernel sorts chains.
        walksRight(kernel, 1537, 3, false);
        walksRight(kernel, 1537, 3, true);
        for (Winternitz parameters : Winternitz.values()) {
            ReferenceWots reference = new ReferenceWots(parameters.w(), parameters.chains(), parameters.targetSum());
            for (int i = 0; i < 4; i++) {
                byte[] digest = bytes(32);
                byte[] free = bytes(12);
                byte[] prefix = ByteBuffer.allocate(44).put(digest).put(free).array();
                assertThat(kernel.grind(prefix, parameters))
                        .as(kernel.name())
                        .isEqualTo(
                                ByteBuffer.wrap(reference.nonce(digest, free)).getInt(12));
            }
        }
    }

    private void walksRight(HashKernel kernel, int count, int mostSteps, boolean traced) {
        Chains chains = new Chains(count, traced ? mostSteps : 0);
        ByteBuffer ends = ByteBuffer.allocate(count * 24);
        ByteBuffer trace = ByteBuffer.allocate(count * mostSteps * 24);
        for (int chain = 0; chain < count; chain++) {
            byte[] domain = bytes(24);
            byte[] value = bytes(24);
            int steps = chain == 0 ? mostSteps : random.nextInt(mostSteps + 1);
            int first = random.nextInt(256 - steps + 1);
            chains.add(domain, chain, first, steps, value, 0);
            for (int step = 0; step < steps; step++) {
                ByteBuffer address =
                        ByteBuffer.allocate(4).putShort((short) chain).putShort((short) (first + step));
                value = Arrays.copyOf(ReferenceWots.hash("SHA-256", domain, address.array(), value), 24);
                trace.put((chain * mostSteps + step) * 24, value);
            }
            ends.put(value);
        }
        kernel.walk(chains);
        byte[] walked = new byte[count * 24];
        chains.copyEnds(0, count, walked, 0);
        assertThat(walked).as(kernel.name()).isEqualTo(ends.array());
        if (traced) assertThat(chains.trace).as(kernel.name()).isEqualTo(trace.array());
    }

    private static void refusesEveryBadArgument(KernelProgram program) {
        byte[] none = {};
        byte[] prefix = new byte[44];
        int most = Integer.MAX_VALUE;
        for (int path : new int[] {-1, 3, 4, most}) {
            refuses("no such path", () -> program.call(WALK, path, 1, 0, 0, chainOf(1), none));
            refuses("no such path", () -> program.call(GRIND, path, 8, 24, 3060, prefix, null));
        }
        refuses("negative", () -> program.call(WALK, 0, -1, 0, 0, chainOf(1), none));
        for (byte[] records : new byte[][] {null, new byte[55]}) {
            refuses("too short for its chains", () -> program.call(WALK, 0, 1, 0, 0, records, none));
        }
        // 2^29 records have a length that is 0 in 32 bits.
        for (int count : new int[] {2, 1 << 29, most}) {
            refuses("too short for its chains", () -> program.call(WALK, 0, count, 256, 0, chainOf(1), none));
        }
        for (int steps : new int[] {-1, 257, most}) {
            refuses("too long", () -> program.call(WALK, 0, 1, 0, 0, chainOf(steps), none));
            refuses("0 to 256 steps", () -> program.call(WALK, 0, 1, steps, 0, chainOf(1), new byte[257 * 24]));
        }
        refuses("too long", () -> program.call(WALK, 0, 1, 2, 0, chainOf(3), new byte[48]));
        for (byte[] trace : new byte[][] {null, new byte[47]}) {
            refuses("too short for the trace", () -> program.call(WALK, 0, 1, 2, 0, chainOf(2), trace));
        }
        for (byte[] wrong : new byte[][] {null, new byte[43], new byte[45]}) {
            refuses("44 bytes", () -> program.call(GRIND, 0, 8, 24, 3060, wrong, null));
        }
        for (int wrong : new int[] {-1, 0, 33, most}) {
            refuses("1 to 8 bits", () -> program.call(GRIND, 0, wrong, 1, 0, prefix, null));
            refuses("do not fit", () -> program.call(GRIND, 0, 8, wrong, 0, prefix, null));
        }
        for (int sum : new int[] {-1, 24 * 255 + 1}) {
            refuses("no digits have this sum", () -> program.call(GRIND, 0, 8, 24, sum, prefix, null));
        }
    }

    private static void refuses(String reason, Runnable call) {
        assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(reason);
    }

    private static byte[] chainOf(int steps) {
        return ByteBuffer.allocate(Chains.RECORD_BYTES)
                .putInt(Chains.INPUT_BYTES, steps)
                .array();
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
