package dev.afterglow.tools.internal.report;

import dev.afterglow.testnet.internal.measure.FinalityPath;
import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.Observation;
import dev.afterglow.testnet.internal.measure.Offers;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.measure.Traffic;
import dev.afterglow.testnet.internal.topology.Region;
import dev.afterglow.tools.internal.cli.TextTable;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** The figures of several runs side by side, in the sections that the text and the web page show. */
final class Comparison {
    static final List<Integer> STAKE_PERCENTS = List.of(1, 50, 80, 90, 100);

    private static final String NONE = "-";

    /** Rows under a title. A row that no run has a value for is left out. */
    record Section(String title, List<Row> rows) {
        Section {
            rows = rows.stream()
                    .filter(row -> !row.cells().stream().allMatch(NONE::equals))
                    .toList();
        }
    }

    /** A cell for each run, and the number behind it if there is one. */
    record Row(String label, List<String> cells, List<Double> values) {}

    private final List<RunResult> runs;

    Comparison(List<RunResult> runs) {
        this.runs = runs;
    }

    List<String> schemes() {
        return runs.stream()
                .map(run -> run.scheme() + (run.modelled().isPresent() ? " (model)" : ""))
                .toList();
    }

    Section byStake(String title, Milestone milestone) {
        return new Section(
                title,
                STAKE_PERCENTS.stream()
                        .map(percent -> millis(
                                percent + "% of stake",
                                run -> run.latencies().curve(milestone).at(percent)))
                        .toList());
    }

    Section latency() {
        String title = "Finalization latency, ms";
        List<Row> rows = new ArrayList<>(byStake(title, Milestone.FINAL).rows());
        rows.add(millis(
                "median block (50% of stake)", run -> run.latencies().byBlock().p50()));
        rows.add(
                millis("99th percentile block", run -> run.latencies().byBlock().p99()));
        return new Section(title, rows);
    }

    Section slots() {
        return new Section(
                "Slots",
                List.of(
                        count("finalized", run -> (double) run.slots().finalized()),
                        countIfAny("  on the fast path", run ->
                                (double) run.slots().fast()),
                        countIfAny("  on the slow path", run ->
                                (double) run.slots().slow()),
                        countIfAny(
                                "  as an ancestor", run -> (double) run.slots().asAncestor()),
                        count("skipped", run -> (double) run.slots().skipped()),
                        countIfAny("  with a correct leader", run ->
                                (double) run.slots().skippedWithCorrectLeader()),
                        text("all nodes agree", run -> run.agreement() ? "yes" : "NO"),
                        count(
                                "proofs of misbehaviour",
                                run -> run.evidence().isPresent()
                                        ? (double) run.evidence().getAsLong()
                                        : Double.NaN)));
    }

    Section observation() {
        return new Section(
                "Observation",
                List.of(
                        observed("stake observed, %", 1, seen -> Math.floor(1000 * seen.stakeShare()) / 10),
                        observed("blocks without a latency", 0, seen -> (double) seen.untimedBlocks()),
                        observed("clock error, at most ms", 3, Observation::clockErrorMillis)));
    }

    Section stalls() {
        return new Section(
                "Stalls, ms",
                List.of(
                        millis("longest stall", run -> run.timeline().longestStallMillis()),
                        millis("time to recover", run -> run.timeline().recoveryMillis()),
                        millis(
                                "  until all have caught up",
                                run -> run.timeline().caughtUpMillis())));
    }

    Section stages() {
        return new Section(
                "Where the time goes, mean ms",
                List.of(
                        millis("block arrives", run -> run.latencies().stage(Milestone.BLOCK)),
                        millis("own vote leaves", run -> run.latencies().stage(Milestone.VOTE)),
                        millis("votes make Notar", run -> run.latencies().stage(Milestone.NOTAR)),
                        millis("final certificate", run -> run.latencies().stage(Milestone.FINAL)),
                        millis(
                                "CPU within these (modelled)",
                                run -> run.latencies().cpu())));
    }

    Section regions() {
        List<Row> rows = new ArrayList<>();
        for (Region region : Region.values()) {
            double share = runs.stream()
                    .mapToDouble(run -> run.latencies().region(region).share())
                    .filter(Double::isFinite)
                    .findFirst()
                    .orElse(0);
            String label = region + " (" + TextTable.number(100 * share, 1) + "% of stake)";
            rows.add(millis(label, run -> run.latencies().region(region).millis()));
        }
        return new Section("Latency by region, mean ms", rows);
    }

    Section paths() {
        List<Row> rows = new ArrayList<>();
        for (FinalityPath path : FinalityPath.values()) {
            rows.add(number(
                    key(path) + ", % of finalizations",
                    1,
                    run -> 100 * run.latencies().path(path).share()));
            rows.add(millis(
                    key(path) + ", mean ms", run -> run.latencies().path(path).millis()));
        }
        return new Section("Paths, by stake", rows);
    }

    Section handover() {
        return new Section(
                "Leader handover, ms",
                List.of(
                        millis(
                                "strong certificate, 50% of stake",
                                run -> run.latencies().curve(Milestone.STRONG).at(50)),
                        millis(
                                "next leader ready, median",
                                run -> run.latencies().handover().p50()),
                        millis(
                                "next leader ready, 99th percentile",
                                run -> run.latencies().handover().p99())));
    }

    Section cpu() {
        return new Section("CPU time, ms", List.of(millis("per node and slot (measured)", RunResult::nodeCpuMillis)));
    }

    Section bytes() {
        List<Row> rows = new ArrayList<>();
        rows.add(countIfAny("voting, per peer and slot", run -> run.load().voteBytesPerPeerPerSlot()));
        for (Traffic kind : Traffic.values()) {
            String name = kind == Traffic.VOTES ? "votes and approvals" : key(kind);
            rows.add(countIfAny(
                    kind.isVoting() ? "  " + name : name + ", per peer and slot",
                    run -> run.load().bytes(kind)));
        }
        rows.add(countIfAny("largest datagram", run -> run.load().maxDatagramBytes()));
        return new Section("Bytes", rows);
    }

    Section transactions() {
        return new Section(
                "Transactions",
                List.of(
                        countIfAny("finalized", run -> (double) run.load().transactions()),
                        countIfAny("per second", run -> run.load().transactionsPerSecond()),
                        millis(
                                "submit to final, median ms",
                                run -> run.load().submitToFinal().p50()),
                        millis(
                                "submit to final, 99th percentile",
                                run -> run.load().submitToFinal().p99()),
                        offers("offered in the whole run", Offers::offered),
                        offers("  refused, and offered again", Offers::refused),
                        offers("  finalized", Offers::finalized)));
    }

    /** Failures, warnings, notes and other remarks, each once, with the schemes that it is about unless that is all. */
    private List<String> remarks(String prefix, Function<RunResult, List<String>> remarksOf) {
        Set<String> texts = new LinkedHashSet<>();
        runs.forEach(run -> texts.addAll(remarksOf.apply(run)));
        List<String> lines = new ArrayList<>();
        for (String text : texts) {
            List<String> about = runs.stream()
                    .filter(run -> remarksOf.apply(run).contains(text))
                    .map(RunResult::scheme)
                    .toList();
            lines.add(
                    prefix + (about.size() == runs.size() ? "" : " (" + String.join(", ", about) + ")") + ": " + text);
        }
        return lines;
    }

    List<String> warnings() {
        List<String> lines = new ArrayList<>(remarks("Warning", RunResult::warnings));
        lines.addAll(remarks("Failed", run -> run.failure().stream().toList()));
        return lines;
    }

    List<String> notes() {
        List<String> lines = new ArrayList<>(
                remarks("Modelled", run -> run.modelled().stream().toList()));
        lines.addAll(remarks("Hash kernel", run -> run.hashKernel().stream().toList()));

        lines.addAll(remarks("Note", RunResult::notes));
        return lines;
    }

    /** A constant's name in JSON and CSV. */
    static String key(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private Row millis(String label, ToDoubleFunction<RunResult> value) {
        return number(label, 1, value);
    }

    private Row count(String label, ToDoubleFunction<RunResult> value) {
        return number(label, 0, value);
    }

    private Row offers(String label, ToDoubleFunction<Offers> value) {
        return count(label, run -> run.offers().map(value::applyAsDouble).orElse(Double.NaN));
    }

    private Row observed(String label, int decimals, ToDoubleFunction<Observation> value) {
        return number(
                label,
                decimals,
                run -> run.observation().map(value::applyAsDouble).orElse(Double.NaN));
    }

    private Row countIfAny(String label, ToDoubleFunction<RunResult> value) {
        boolean any = runs.stream().anyMatch(run -> value.applyAsDouble(run) > 0);
        return count(label, any ? value : run -> Double.NaN);
    }

    private Row number(String label, int decimals, ToDoubleFunction<RunResult> value) {
        List<Double> values = runs.stream().map(value::applyAsDouble).toList();
        return new Row(
                label,
                values.stream().map(each -> TextTable.number(each, decimals)).toList(),
                values);
    }

    private Row text(String label, Function<RunResult, String> value) {
        return new Row(label, runs.stream().map(value).toList(), List.of());
    }
}
