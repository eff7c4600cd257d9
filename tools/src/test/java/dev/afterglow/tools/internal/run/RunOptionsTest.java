package dev.afterglow.tools.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunOptionsTest {
    @TempDir
    Path folder;

    private static Execution run(Object... options) {
        return Execution.ofCommand(
                new MadeUpRun(),
                Stream.concat(Stream.of("run"), Arrays.stream(options)).toArray());
    }

    @Test
    void jsonHasTheFixedFields() throws IOException {
        JsonNode json = run("--json", "--nodes", 10, "--crash", 20, "--scheme", "bls,WOTS")
                .json();
        assertThat(json.get("validators").asInt()).isEqualTo(10);
        assertThat(json.get("crashed").asInt()).isEqualTo(2);
        assertThat(json.at("/runs/0/modelled").asText()).isEqualTo("sizes from a table");
        assertThat(json.at("/runs/1").toString())
                .startsWith("{\"scheme\":\"wots\",\"slots\":4,\"finalized\":4,\"skipped\":0,\"agreement\":true")
                .contains(
                        "\"latency_ms_by_stake\":{\"p1\":10.0,\"p50\":10.0,\"p80\":10.0,\"p90\":10.0,\"p100\":10.0}",
                        "\"latency_ms_by_block\":{\"p50\":10.0,\"p90\":10.0,\"p99\":10.0",
                        "\"max_datagram_bytes\":1100",
                        "\"vote_bytes_per_peer_per_slot\":700.0",
                        "\"transactions_per_second\":0.0");
    }

    @Test
    void textSetsSchemesSideBySide() {
        assertThat(run("--scheme", "wots,bls").out())
                .containsPattern("Finalization latency, ms +wots +bls \\(model\\)")
                .containsPattern("50% of stake +10.0 +30.0")
                .contains("4, equal stakes", "Modelled (bls): sizes from a table");
    }

    @Test
    void aFailedRunStillGivesItsResult() throws IOException {
        Path page = folder.resolve("page.html");
        Execution failed = run("--json", "--nodes", 10, "--crash", 50, "--report", page);
        assertThat(failed.status()).isEqualTo(1);
        assertThat(failed.err()).hasLineCount(1).contains("only 50.0% of stake is running");
        assertThat(failed.json().at("/runs/0/latency_ms_by_stake/p50").isNull()).isTrue();
        assertThat(page).content().contains("Failed: nothing was finalized");
    }

    @Test
    void filesHoldEveryBlockAndKeepUsersTextAsText() throws IOException {
        Path validators = Files.writeString(folder.resolve("<b>{{script}}$1.csv"), "stake,lat,lon\n3,0,0\n1,50,9\n");
        Path cities = Files.writeString(folder.resolve("c.csv"), "city,lat,lon\n\"=A, B\",0,0\nC,50,9\n");
        Path rtt = Files.writeString(folder.resolve("r.csv"), "from,to,rtt\n\"=A, B\",C,100\n</script><b>,C,1\n");
        Path page = folder.resolve("page.html");
        Path rows = folder.resolve("rows.csv");
        Execution done = run(
                "--validators",
                validators,
                "--rtt",
                rtt,
                "--cities",
                cities,
                "--report",
                page,
                "--csv",
                rows,
                "--scheme",
                "bls,wots");

        assertThat(done.out()).contains("1 taken from the other direction, 0 from distance");
        assertThat(Files.readAllLines(rows))
                .hasSize(1 + 2 * 4 * 2)
                .contains("bls,9,0,0,3,\"'=A, B\",Africa,fast,0.000,1.000,28.000,30.000,35.000,,,220.000")
                .endsWith("wots,12,0,1,1,C,Europe,fast,50.000,51.000,158.000,160.000,165.000,165.000,,1440.000");
        assertThat(page)
                .content()
                .contains("&lt;b&gt;{{script}}$1.csv", "&lt;/script&gt;", "d3js.org", "SHA-256")
                .doesNotContain("<b>", " src=", " href=");
    }

    @Test
    void stakesAloneRunOnOneWayDelaysBetweenCloudRegionsWithStakeRescaled() throws IOException {
        Path stakes = Files.writeString(folder.resolve("v.csv"), "stake\n" + "1\n".repeat(20));
        Path delays = Files.writeString(folder.resolve("d.csv"), ",eu-central-1,ap-northeast-1\neu-central-1,1,110\n");
        Path rows = folder.resolve("rows.csv");

        Execution done = run(
                "--validators", stakes, "--rtt", delays, "--one-way", "--regions", "europe=75,asia=25", "--csv", rows);

        assertThat(done.out())
                .contains("put in the cities of --geo", "one-way delays", "rescaled to 75% in Europe, 25% in Asia");
        assertThat(Files.readAllLines(rows))
                .filteredOn(row -> row.startsWith("wots,9,"))
                .hasSize(4)
                .filteredOn(row -> row.contains(",ap-northeast-1,Asia,"))
                .singleElement()
                .asString()
                .contains(",110.000,");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            --nodes 0 => --nodes must be from 1 to 10,000, not 0
            --slots 0 => --slots must be from 1
            --slot-ms -5 => --slot-ms must be from 1
            --winternitz 100 => 16, 32, 64, 128 or 256
            --scheme rsa => wots, wots-full, bls
            --scheme wots,wots => twice
            --scheme , => names no scheme
            --loss 101 => not a percentage
            --crash NaN => not a percentage
            --crash 60 --byzantine 40 => less than 100
            --geo --validators DIR/v.csv => choose one
            --cities DIR/c.csv => --cities needs --rtt
            --one-way => --one-way needs --rtt
            --regions asia=5 => add --geo or --validators
            --validators DIR/v.csv => v.csv: no such file
            --report DIR => this is a folder
            --csv DIR/absent/rows.csv => there is no folder
            --validators DIR/v.csv --csv DIR/./v.csv => overwrite an input
            --report DIR/x --csv DIR/x => both name
            """)
    void aSenselessOptionGetsOneLineAndLeavesNothing(String options, String message) {
        Execution refused = run(Arrays.stream(options.split(" "))
                .map(word -> word.replace("DIR", folder.toString()))
                .toArray());
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.out()).isEmpty();
        assertThat(refused.err()).hasLineCount(1).contains(message);
        assertThat(folder).isEmptyDirectory();
    }
}
