package dev.afterglow.dqs.internal.hash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.afterglow.dqs.internal.signature.OneTimeKey;
import dev.afterglow.dqs.internal.signature.Wots;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The vector width is fixed for the life of a JVM, as are the lack of the vector module and the JIT's options. */
class OtherJvmTest {
    private static final String VECTOR_MODULE = "--add-modules=jdk.incubator.vector";
    private static final String WITHOUT_C2 = "-XX:TieredStopAtLevel=1";

    @ParameterizedTest
    @ValueSource(ints = {4, 16})
    void otherVectorWidthsGiveTheSameBytes(int lanes) throws Exception {
        assertThat(run(Sample.class, WITHOUT_C2, VECTOR_MODULE, "-Dafterglow.vector.bits=" + 32 * lanes))
                .contains("vector-" + lanes + " " + Sample.of(DigestKernel.INSTANCE));
    }

    @Test
    void withoutTheVectorModuleTheDigestKernelServesSilently() throws Exception {
        assertThat(run(Sample.class, WITHOUT_C2).strip())
                .isEqualTo("message-digest " + Sample.of(DigestKernel.INSTANCE));
    }

    /** Where C2 cannot tell the class of a vector that it shifts, a call allocates over 50,000 bytes. */
    @Test
    @EnabledOnOs(architectures = "amd64")
    void theRoundsStayInRegistersWhenCompiledWithoutTypeProfiles() throws Exception {
        List<String> output = run(Allocation.class, VECTOR_MODULE, "-Xbatch", "-XX:-UseTypeProfile")
                .lines()
                .toList();

        assertThat(Long.parseLong(output.get(output.size() - 1))).isLessThan(Allocation.FEW_BYTES);
    }

    private static String run(Class<?> main, String... options) throws Exception {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(options));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    /** Prints the bytes that one call allocates, once that is few or the JIT has had every chance. */
    public static final class Allocation {
        static final long FEW_BYTES = 20_000;

        public static void main(String[] args) {
            HashKernel kernel = Kernels.vector().orElseThrow();
            ThreadMXBean thread = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
            byte[] value = new byte[Chains.VALUE_BYTES];
            Chains oneStep = new Chains(1);
            oneStep.add(value, 0, 0, 1, value, 0);
            long bytes = Long.MAX_VALUE;
            for (int call = 0; call < 20_000 && bytes >= FEW_BYTES; call++) {
                long before = thread.getCurrentThreadAllocatedBytes();
                kernel.walk(oneStep);
                bytes = thread.getCurrentThreadAllocatedBytes() - before;
            }
            System.out.println(bytes);
        }
    }

    public static final class Sample {
        public static void main(String[] args) throws InterruptedException {
            HashKernel kernel = Kernels.vector().isPresent() ? Kernels.vector().get() : Kernels.awaitChoice();
            System.out.println(kernel.name() + " " + of(kernel));
        }

        static String of(HashKernel kernel) {
            Wots wots = new Wots(Winternitz.W32, kernel);
            OneTimeKey key = OneTimeKey.derive(new byte[32], new byte[24]);
            byte[] message = {1, 2, 3};
            byte[] signature = wots.sign(key, message);
            List<Wots.Signed> signed = List.of(new Wots.Signed(key.domain(), message, signature));
            return HexFormat.of()
                    .formatHex(TaggedHash.MESSAGE.of(
                            32,
                            signature,
                            wots.sign(wots.prepare(key), message),
                            wots.publicKeys(List.of(key)).get(0),
                            wots.recoverPublicKeys(signed).get(0)));
        }
    }
}
