package dev.afterglow.dqs.internal.hash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Other programs that the kernel's tests run. */
final class Programs {
    private Programs() {}

    /** Skips the test if something is missing, but fails it where the kernel is required, as in CI. */
    static void assume(boolean holds, String missing) {
        if ("1".equals(System.getenv("AFTERGLOW_REQUIRE_KERNEL")))
            assertThat(holds).as(missing).isTrue();
        assumeTrue(holds, missing);
    }

    static void assumeInstalled(String program) {
        assume(
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program))),
                program + " is not installed");
    }

    /** Returns all that a program printed, which must have succeeded. */
    static String run(ProcessBuilder program) throws Exception {
        Process process = program.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
