package dev.afterglow.tools.internal.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.cli.StopSignal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SweepCommandTest {
    private static final String SMALL = "--nodes 5,8 --seeds 1..3 --scheme bls,wots --slots 4";

    @TempDir
    Path dir;

    private Execution sweep(String options) {
        return Execution.of(
                (Object[]) ("sweep simulate --json --out " + dir.resolve("out") + " " + options).split(" "));
    }

    private static double p50(String scheme, int seed) throws IOException {
        return Execution.of("simulate", "--json", "--nodes=8", "--slots=4", "--scheme", scheme, "--seed", seed)
                .json()
                .at("/runs/0/latency_ms_by_stake/p50")
                .asDouble();
    }

    @Test
    void sumsUpTheRunsThatTheCommandItselfGives() throws IOException {
        Execution done = sweep(SMALL);

        assertThat(done.status()).as(done.err()).isZero();
        assertThat(done.json().path("points")).hasSize(4);
        JsonNode point = done.json().at("/points/3");
        assertThat(point.toString())
                .startsWith("{\"nodes\":8,\"crash\":0,\"slots\":4,\"scheme\":\"wots\",\"seeds\":3,");
        double[] wots = {p50("wots", 1), p50("wots", 2), p50("wots", 3)};
        double[] bls = {p50("bls", 1), p50("bls", 2), p50("bls", 3)};
        assertThat(point.at("/p50/high").asDouble()).isCloseTo(Estimate.of(wots).high(), within(0.001));
        assertThat(point.at("/p50_minus_first_scheme/low").asDouble())
                .isCloseTo(Estimate.ofDifference(wots, bls).low(), within(0.001));

        try (CSVParser csv = CSVParser.parse(
                dir.resolve("out/sweep.csv"),
                UTF_8,
                CSVFormat.DEFAULT.builder().setHeader().get())) {
            List<CSVRecord> rows = csv.getRecords();
            assertThat(rows).hasSize(12);
            assertThat(rows.get(11).toMap())
                    .containsAllEntriesOf(Map.of(
                            "nodes",
                            "8",
                            "scheme",
                            "wots",
                            "seed",
                            "3",
                            "max_gbps",
                            "100",
                            "p50",
                            Double.toString(wots[2])));
        }
        assertThat(dir.resolve("out/report.html")).content().contains("Latency against --nodes", "\"interval\":[");
    }

    @Test
    void goesOnAfterAStopAndMakesOnlyTheMissingRuns() throws Exception {
        Execution stopped;
        Path first = dir.resolve("out/runs/nodes-5_bls_seed-1.json");
        try (StopSignal stop = StopSignal.install()) {
            stop.request();
            stopped = sweep(SMALL);
        }
        assertThat(stopped.status()).isEqualTo(1);
        assertThat(stopped.err()).contains("stopped after 0 of 12 runs; the same command goes on");

        String whole = sweep(SMALL).out();
        FileTime old = FileTime.fromMillis(0);
        Files.setLastModifiedTime(first, old);
        Files.delete(dir.resolve("out/runs/nodes-8_wots_seed-2.json"));
        Files.writeString(dir.resolve("out/runs/nodes-8_bls_seed-3.json"), "{\"runs\": [");
        Execution resumed = sweep(SMALL);

        assertThat(resumed.err()).contains("10 of 12 runs are done");
        assertThat(resumed.out()).isEqualTo(whole);
        assertThat(Files.getLastModifiedTime(first)).isEqualTo(old);
    }

    @Test
    void refusesAFolderOfOtherInputsOrOfAnotherVersion() throws IOException {
        Path faults = Files.writeString(dir.resolve("faults"), "0s delay 0 1");
        String options = "--nodes 4 --slots 1 --faults " + faults + " --seeds ";
        assertThat(sweep(options + "1").status()).isZero();
        String rows = Files.readString(dir.resolve("out/sweep.csv"));
        assertThat(rows).contains("faults_sha256");

        assertRefused(sweep(options + "1,2"), "--seeds was 1, and is now 1,2");
        Files.writeString(faults, "0s delay 0 2");
        assertRefused(sweep(options + "1"), "--faults was SHA-256");
        Files.writeString(dir.resolve("out/sweep.json"), "{\"version\": 2, \"inputs\": {}}");
        assertRefused(sweep(options + "1"), "version 1");
        Files.delete(dir.resolve("out/sweep.json"));
        assertRefused(sweep(options + "1"), "no sweep that it belongs to");
        assertThat(dir.resolve("out/sweep.csv")).hasContent(rows);
    }

    @Test
    void aFailedRunFailsTheSweepAndCountsInNoMean() throws IOException {
        Execution done = sweep("--nodes 4 --crash 0,50 --seeds 1 --slots 1");

        assertThat(done.status()).isEqualTo(1);
        assertThat(done.err()).contains("1 run failed, such as crash 50, wots, seed 1: nothing was finalized");
        assertThat(done.json().findValuesAsText("seeds")).containsExactly("1", "0");
        assertThat(done.json().at("/points/1/p50/mean").isNull()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --nodes 4,0                  | with --nodes=0 --seed=1: --nodes must be from 1
            --nodes 4,4.5                | is not a whole number
            --nodes 4,,5                 | expected numbers
            --nodes 1,000                | write thousands without one
            --nodes 4,3..5               | 4 comes twice
            --loss 0..0.5                | needs a step
            --loss 0..1:0                | must be positive
            --seeds 5..1                 | ends before it begins
            --seeds 1.5                  | whole numbers
            --nodes 1..200 --slots 1..99 | at most 10,000 runs
            """)
    void refusesWrongListsBeforeAnythingIsWritten(String options, String cause) {
        assertRefused(sweep(options), cause);
        assertThat(dir).isEmptyDirectory();
    }

    @Test
    void readsRangesWithSteps() {
        assertThat(Axis.parse("--loss", "5%, 0..0.2:0.1,10..12").spelled()).isEqualTo("5,0,0.1,0.2,10,11,12");
    }

    @Test
    void sweepsRealNodes() throws IOException {
        Execution done = Execution.of(
                "sweep", "testnet", "--json", "--nodes=1", "--seeds=1", "--slots=2", "--slot-ms=20", "--winternitz=64");

        assertThat(done.status()).as(done.err()).isZero();
        assertThat(done.json().at("/points/0/p50/mean").asDouble()).isPositive();
    }

    private static void assertRefused(Execution refused, String cause) {
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains(cause);
    }
}
