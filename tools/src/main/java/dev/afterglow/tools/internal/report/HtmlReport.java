package dev.afterglow.tools.internal.report;

import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.RunResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The result of one run for people, as a web page: what its cards are, and in which order. */
public final class HtmlReport {
    private static final List<Milestone> MENU = List.of(
            Milestone.FINAL,
            Milestone.BLOCK,
            Milestone.VOTE,
            Milestone.NOTAR,
            Milestone.STRONG,
            Milestone.PARENT_READY);

    private final Setting setting;
    private final Comparison comparison;
    private final HtmlTables tables;
    private final RunFigures figures;

    private HtmlReport(Setting setting, List<RunResult> runs) {
        this.setting = setting;
        comparison = new Comparison(runs);
        tables = new HtmlTables(comparison.schemes());
        figures = new RunFigures(setting, comparison.schemes(), runs);
    }

    public static void write(Path file, Setting setting, List<RunResult> runs) throws IOException {
        new HtmlReport(setting, runs).page().write(file);
    }

    private HtmlPage page() {
        String start = setting.isTimedFromFirstByte() ? "a block" : "a block's last slice";
        return new HtmlPage("finalization latency", setting.origin(), setting)
                .warnings(comparison.warnings())
                .notes(comparison.notes())
                .menu(
                        "Latency against share of stake",
                        "Averaged over blocks, the time from the moment a leader starts to send " + start
                                + " until that share of the running, correct stake has",
                        milestones())
                .figure(
                        "Latency over time",
                        "The time by which half the stake had finalized each block, for at most the last 2,000, against when it was sent."
                                + " A dashed rule marks a fault, and shading a stall, in which no running, correct node finalized anything.",
                        figures.overTime())
                .card(
                        "Observation",
                        "The times were read from the nodes' own clocks. No latency on this page is further from the truth than the clock error.",
                        tables.plain(comparison.observation()))
                .card(
                        "Stalls",
                        "A stall is a time in which no running, correct node finalized a block. Recovery runs from a repair, such as a heal or a restart, until a new block is final.",
                        tables.plain(comparison.stalls()))
                .card(
                        "Where the time goes",
                        "Each stage runs from the one before it. Together they make the mean latency, weighted by stake.",
                        tables.withBars(comparison.stages()))
                .card(
                        "Regions",
                        "Mean finalization latency of the nodes in each region, weighted by stake.",
                        tables.withBars(comparison.regions()))
                .card(
                        "Fast and slow path",
                        "The fast path is one round of votes from 80% of stake, the slow path two rounds from 60%."
                                + " Each node takes whichever ends first.",
                        tables.plain(comparison.paths()))
                .card(
                        "Slots",
                        "A block counts under the path by which most stake finalized it.",
                        tables.plain(comparison.slots()))
                .card(
                        "Leader handover",
                        "Leaders rotate on strong certificates. For the next leader, times run from a window's last block.",
                        tables.withBars(comparison.handover()))
                .card("CPU time", "What a node's own threads used, on average.", tables.withBars(comparison.cpu()))
                .card("Bytes", "Payload that a correct node sends, on average.", tables.withBars(comparison.bytes()))
                .card("Transactions", "The load that the network carried.", tables.plain(comparison.transactions()));
    }

    /** A curve and a table for each milestone that some node reached. */
    private List<HtmlPage.View> milestones() {
        List<HtmlPage.View> views = new ArrayList<>();
        for (Milestone milestone : MENU) {
            Comparison.Section table = milestone == Milestone.FINAL
                    ? comparison.latency()
                    : comparison.byStake(RunFigures.timeTo(milestone) + ", ms", milestone);
            String html = figures.byStake(milestone).html(setting.origin()) + tables.plain(table);
            if (!html.isEmpty()) views.add(new HtmlPage.View(menuEntry(milestone), html));
        }
        return views;
    }

    private static String menuEntry(Milestone milestone) {
        return switch (milestone) {
            case FINAL -> "finalized it";
            case BLOCK -> "received it";
            case VOTE -> "voted for it";
            case NOTAR -> "its weak Notar certificate";
            case STRONG -> "its strong certificate";
            case PARENT_READY -> "ParentReady for the next window";
        };
    }
}
