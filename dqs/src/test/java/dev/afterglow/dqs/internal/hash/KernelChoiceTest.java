package dev.afterglow.dqs.internal.hash;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class KernelChoiceTest {
    private final HashKernel fast = new Fake("native-fast", true, true);
    private final HashKernel slow = new Fake("native-slow", true, true);
    private final List<String> warnings = new ArrayList<>();

    @TempDir
    Path folder;

    @Test
    void theFirstKernelServesUnlessAnotherIsNamed() {
        assertThat(Kernels.choose(List.of(fast, slow), "", warnings::add)).isSameAs(fast);
        assertThat(Kernels.choose(List.of(fast, slow), "native-slow", warnings::add))
                .isSameAs(slow);
        assertThat(warnings).isEmpty();

        assertThat(Kernels.choose(List.of(fast, slow), "jav", warnings::add)).isSameAs(fast);
        assertThat(warnings).singleElement().asString().contains("AFTERGLOW_KERNEL=jav:", "java", "native-slow");
    }

    @Test
    void aKernelThatHashesWronglyIsPassedOver() {
        HashKernel badWalk = new Fake("native-bad-walk", false, true);
        HashKernel badGrind = new Fake("native-bad-grind", true, false);

        assertThat(Kernels.choose(List.of(badWalk, badGrind, slow), "", warnings::add))
                .isSameAs(slow);
        assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("native-bad"));
        assertThat(Kernels.choose(List.of(badWalk), "", warnings::add)).isSameAs(DigestKernel.INSTANCE);
    }

    @Test
    void aFreshJvmLoadsTheNativeKernelSilentlyAndLeavesNoFile() throws Exception {
        Programs.assume(Kernels.all().size() > 1, "there is no native kernel");
        assertThat(inFreshJvm("", folder).strip())
                .isEqualTo(Kernels.all().get(1).name())
                .startsWith("native");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void theVariableTurnsItOffSilently() throws Exception {
        assertThat(inFreshJvm("java", folder).strip()).isEqualTo("message-digest");
    }

    @Test
    void whereItCannotBeLoadedJavaServesAndSaysSoOnce() throws Exception {
        assertThat(inFreshJvm("", folder.resolve("missing")).strip())
                .containsOnlyOnce("Hashing on Java")
                .endsWith("message-digest");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aBuildWithoutAWorkingCompilerGoesOnUnlessTheKernelIsRequired() throws Exception {
        ProcessBuilder build =
                new ProcessBuilder("sh", "src/main/c/build", folder.toString(), System.getProperty("java.home"));
        for (String compiler : List.of("no-such-compiler", "cc -include no-such-header.h")) {
            build.environment().putAll(Map.of("CC", compiler, "AFTERGLOW_REQUIRE_KERNEL", ""));
            assertThat(Programs.run(build)).containsOnlyOnce("Hashing will run on Java");
        }
        build.environment().put("AFTERGLOW_REQUIRE_KERNEL", "1");
        assertThat(build.start().waitFor()).isEqualTo(1);
    }

    private static String inFreshJvm(String kernel, Path temporary) throws Exception {
        ProcessBuilder java = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path"),
                PrintKernel.class.getName());
        java.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
        java.environment().put("AFTERGLOW_KERNEL", kernel);
        return Programs.run(java);
    }

    public static final class PrintKernel {
        public static void main(String[] args) {
            Kernels.current().walk(new Chains(0));
            System.out.println(Kernels.current().name());
        }
    }

    private record Fake(String name, boolean walksRight, boolean grindsRight) implements HashKernel {
        @Override
        public void walk(Chains chains) {
            DigestKernel.INSTANCE.walk(chains);
            if (!walksRight) chains.records.array()[15 * Chains.RECORD_BYTES + Chains.VALUE_AT] ^= 1;
        }

        @Override
        public int grind(byte[] prefix, Winternitz parameters) {
            return DigestKernel.INSTANCE.grind(prefix, parameters) + (grindsRight ? 0 : 1);
        }
    }
}
