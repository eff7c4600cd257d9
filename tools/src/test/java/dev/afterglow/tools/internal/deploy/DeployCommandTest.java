package dev.afterglow.tools.internal.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.tools.internal.cli.Execution;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The drills {@code .ci/manifests} and {@code .ci/containers} put these files before real servers, and run them. */
class DeployCommandTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1,1", "2,2", "3,2", "4,3", "5,4", "7,6", "10,8", "100,80"})
    void disruptionBudgetKeepsTheQuorum(int validators, int available) {
        assertThat(Execution.of("deploy", "kubernetes", "--nodes", validators).out())
                .contains("replicas: " + validators + "\n", "minAvailable: " + available + "\n");
    }

    @Test
    void noKeyTravelsAndNoVolumeIsDeleted() {
        assertThat(Execution.of("deploy", "kubernetes").out())
                .doesNotContainIgnoringCase("secret")
                .contains("{whenDeleted: Retain, whenScaled: Retain}", "[ReadWriteOncePod]");
    }

    @Test
    void composeGetsAllThatItMounts() throws Exception {
        Execution run = Execution.of("deploy", "compose", "--nodes", 2, "--out", folder, "--json");

        assertThat(run.json().get("written")).hasSize(6);
        assertThat(folder.resolve("prometheus.yml")).content().contains("- validator-1:7401", "- follower:7401");
        assertThat(folder.resolve("grafana/dashboards/afterglow.json"))
                .hasSameTextualContentAs(Path.of("../monitoring/grafana-dashboard.json"));
    }

    @Test
    void anOptionReachesTheContainerAsItWasTyped() {
        assertThat(Execution.of("deploy", "compose", "--genesis-option=--app-setting=a=\"$HOME\": @NAME@")
                        .out())
                .contains("      - \"--app-setting=a=\\\"$$HOME\\\": @NAME@\"\n");
    }

    @Test
    void leavesAnEditedFileAloneAndWritesNothing() throws Exception {
        Files.writeString(folder.resolve("prometheus.yml"), "mine");

        Execution run = Execution.of("deploy", "compose", "--out", folder);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("prometheus.yml exists and differs");
        assertThat(folder.resolve("prometheus.yml")).hasContent("mine");
        assertThat(folder.resolve("compose.yaml")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({"--name,Big", "--image,a b", "--storage,20", "--cpu,many", "--nodes,0", "--storage-class,A\"b"})
    void namesTheOptionThatIsWrong(String option, String value) {
        Execution run = Execution.of("deploy", "kubernetes", option, value);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(option + " must be");
        assertThat(run.out()).isEmpty();
    }
}
