package dev.afterglow.tools.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.dqs.keys.Hashing;
import dev.afterglow.tools.Main;
import java.io.BufferedReader;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class SignalTest {
    static final class Child {
        private Child() {}

        public static void main(String[] args) throws Exception {

            try (StopSignal stop = StopSignal.install()) {
                System.out.println(Hashing.kernelName());
                System.out.println("stopped: " + stop.await(Duration.ofMinutes(1)));
            }
        }
    }

    @Test
    @Timeout(120)
    void aChildJvmLoadsTheKernelWithoutWarningsAndEndsInOrderOnASignal() throws Exception {
        List<String> command = ChildJvm.command();
        command.set(command.indexOf(Main.class.getName()), Child.class.getName());
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        // Where there is no native kernel, a warning would be right.
        if (!Hashing.kernelName().startsWith("native")) builder.environment().put("AFTERGLOW_KERNEL", "java");
        Process child = builder.start();
        try (BufferedReader output = child.inputReader(UTF_8)) {
            assertThat(output.readLine()).isEqualTo(Hashing.kernelName());
            child.toHandle().destroy();
            assertThat(output.lines()).containsExactly("stopped: true");
            assertThat(child.waitFor()).isZero();
        } finally {
            child.destroyForcibly();
        }
    }
}
