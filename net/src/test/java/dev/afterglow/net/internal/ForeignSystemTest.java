package dev.afterglow.net.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.net.internal.common.Io;
import dev.afterglow.net.internal.common.PortInUseException;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What depends on a JVM's start: the language of the system's messages, and its cache of names. */
class ForeignSystemTest {
    /** Where the C library has no German, this checks the names and the ports in English. */
    @Test
    void busyPortsAreKnownInGermanAndNamesAreNotCached(@TempDir Path folder) throws Exception {
        Path hosts = Files.createFile(folder.resolve("hosts"));
        ProcessBuilder java = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djdk.net.hosts.file=" + hosts,
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName());
        java.environment().putAll(Map.of("LC_ALL", "C.UTF-8", "LANGUAGE", "de"));
        Process child = java.redirectErrorStream(true).start();
        String output = new String(child.getInputStream().readAllBytes(), UTF_8);
        assertThat(child.waitFor()).as(output).isZero();
    }

    static final class Child {
        private Child() {}

        public static void main(String[] arguments) throws IOException {
            Transport.disableNameCache();
            Path hosts = Path.of(System.getProperty("jdk.net.hosts.file"));
            assertThatThrownBy(() -> InetAddress.getAllByName("peer.invalid")).isInstanceOf(UnknownHostException.class);
            for (String address : List.of("127.0.0.2", "127.0.0.3")) {
                Files.writeString(hosts, address + " peer.invalid\n");
                assertThat(InetAddress.getAllByName("peer.invalid")[0].getHostAddress())
                        .isEqualTo(address);
            }

            for (Io io : EnumSet.of(Io.NIO, Io.best())) {
                try (LoopbackNetwork network = new LoopbackNetwork(1);
                        DatagramSocket squatter = new DatagramSocket(network.address(0))) {
                    assertThatThrownBy(() -> network.bind(network.config(0).withIo(io)))
                            .isInstanceOf(PortInUseException.class)
                            .hasMessageContaining("port " + squatter.getLocalPort());
                }
            }
            assertThat(PortInUseException.isCause(new BindException("Keine Berechtigung")))
                    .isFalse();
        }
    }
}
