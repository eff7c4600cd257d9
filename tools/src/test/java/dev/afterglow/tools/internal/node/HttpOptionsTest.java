package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.tools.internal.cli.Execution;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpOptionsTest {
    @TempDir
    Path dir;

    @Test
    void initWritesThemIntoEachHomeAndALaterCommandAddsToThem() {
        Execution init = Execution.of(
                "init",
                "--nodes",
                2,
                "--dir",
                dir,
                "--http-host",
                "0.0.0.0",
                "--allow-origin",
                "http://localhost:5173",
                "--allow-host",
                "host.docker.internal");
        assertThat(init.status()).as(init.err()).isZero();

        HttpAccess further = new HttpAccess(null, List.of("*"), List.of("host.docker.internal"));
        assertThat(Home.read(Home.folderOf(dir, 1)).openedTo(further).config().http())
                .satisfies(http -> {
                    assertThat(http.listen()).isEqualTo(new InetSocketAddress("0.0.0.0", 7403));
                    assertThat(http.allowedOrigins()).containsExactly("http://localhost:5173", "*");
                    assertThat(http.allowedHosts()).containsExactly("host.docker.internal");
                });
    }

    @ParameterizedTest
    @CsvSource({
        "init --dir, --allow-origin, localhost:5173, a scheme and a host",
        "node --home, --allow-host, http://node0, a host name",
        "testnet --dir, --allow-origin, https://wallet.example/app, without a path",
        "testnet --dir, --http-host, '', an address without a port",
        "node --home, --http-host, '', an address without a port"
    })
    void aMistakeIsNamedBeforeAnythingIsWritten(String command, String option, String value, String complaint) {
        String[] words = command.split(" ", 2);

        Execution execution = Execution.of(words[0], words[1], dir, option, value);

        assertThat(execution.status()).isEqualTo(2);
        assertThat(execution.err()).contains(option, complaint);
        assertThat(dir).isEmptyDirectory();
    }
}
