package dev.afterglow.testnet.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AssignmentTest {
    @Test
    void opensTheHttpPortAlsoOfANodeInAnotherProcess(@TempDir Path dir) throws IOException {
        Home home = NetworkFolder.create(dir, TestnetFolderTest.PLAN).get(1);
        HttpAccess access =
                new HttpAccess(InetAddress.getByName("0.0.0.0"), List.of("http://localhost:5173"), List.of("box"));
        Assignment given = new Assignment(
                1, new long[3], 0, false, 1, List.of(0, 1, 2), List.of(), new PortRange(9000, 3), 0, 0, access);
        ObjectMapper json = new ObjectMapper();

        Assignment received = json.readValue(json.writeValueAsString(given), Assignment.class);

        assertThat(received.configIn(home).http()).satisfies(http -> {
            assertThat(http.listen()).isEqualTo(new InetSocketAddress("0.0.0.0", 9003));
            assertThat(http.allowedOrigins()).isEqualTo(access.origins());
            assertThat(http.allowedHosts()).isEqualTo(access.hosts());
        });
    }
}
