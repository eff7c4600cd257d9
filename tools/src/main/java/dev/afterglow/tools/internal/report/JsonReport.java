package dev.afterglow.tools.internal.report;

import static dev.afterglow.tools.internal.cli.Json.measured;
import static dev.afterglow.tools.internal.report.Comparison.key;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.testnet.internal.measure.FinalityPath;
import dev.afterglow.testnet.internal.measure.Latencies;
import dev.afterglow.testnet.internal.measure.Load;
import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.Observation;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.measure.Spread;
import dev.afterglow.testnet.internal.measure.StakeCurve;
import dev.afterglow.testnet.internal.measure.Timeline;
import dev.afterglow.testnet.internal.measure.Traffic;
import dev.afterglow.tools.internal.cli.Json;
import java.util.List;

/** The result for programs. Scripts depend on these names; a time that could not be measured is null. */
public final class JsonReport {
    private JsonReport() {}

    public static ObjectNode of(RunPlan plan, Setting setting, ObjectNode inputs, List<RunResult> runs) {
        ObjectNode json = Json.object()
                .put("validators", plan.topology().size())
                .put("crashed", plan.faults().crashed().length)
                .put("byzantine", plan.faults().byzantine().length)
                .put("seed", plan.seed())
                .put("slot_ms", plan.slotTime().toMillis())
                .put("winternitz", plan.winternitz());
        json.putObject("missing_round_trips")
                .put("reversed", plan.topology().fallbacks().reversed())
                .put("by_distance", plan.topology().fallbacks().byDistance());
        if (runs.stream().anyMatch(run -> run.observation().isPresent()))
            json.putNull("crashed").putNull("byzantine");
        setting.notes().forEach(json.putArray("notes")::add);
        json.set("inputs", inputs);
        ArrayNode list = json.putArray("runs");
        runs.forEach(run -> list.add(of(run)));
        return json;
    }

    private static ObjectNode of(RunResult run) {
        ObjectNode json = Json.object()
                .put("scheme", run.scheme())
                .put("slots", run.slots().total())
                .put("finalized", run.slots().finalized())
                .put("skipped", run.slots().skipped())
                .put("agreement", run.agreement())
                .put("finalized_fast", run.slots().fast())
                .put("finalized_slow", run.slots().slow())
                .put("finalized_as_ancestor", run.slots().asAncestor())
                .put("skipped_with_correct_leader", run.slots().skippedWithCorrectLeader());
        addLatencies(json, run.latencies());
        addLoad(json, run.load());
        if (!Double.isNaN(run.nodeCpuMillis())) json.set("cpu_ms_per_slot", measured(run.nodeCpuMillis()));
        addTimeline(json, run.timeline());
        run.observation().ifPresent(seen -> addObservation(json, seen));
        run.offers()
                .ifPresent(offers -> json.putObject("offers")
                        .put("offered", offers.offered())
                        .put("refused", offers.refused())
                        .put("finalized", offers.finalized()));
        run.evidence().ifPresent(count -> json.put("evidence", count));
        run.hashKernel().ifPresent(kernel -> json.put("hash_kernel", kernel));

        run.modelled().ifPresent(what -> json.put("modelled", what));
        run.failure().ifPresent(reason -> json.put("failure", reason));
        run.warnings().forEach(json.putArray("warnings")::add);
        run.notes().forEach(json.putArray("notes")::add);
        return json;
    }

    /** Bytes cannot be seen from outside, and must not read as zero. */
    private static void addObservation(ObjectNode json, Observation seen) {
        json.putNull("max_datagram_bytes").putNull("vote_bytes_per_peer_per_slot");
        ObjectNode bytes = json.putObject("bytes_per_peer_per_slot");
        for (Traffic kind : Traffic.values()) bytes.putNull(key(kind));
        json.set("clock_error_ms", measured(seen.clockErrorMillis()));
        json.set("observed_stake_percent", measured(100 * seen.stakeShare()));
        json.put("untimed_blocks", seen.untimedBlocks());
        ArrayNode nodes = json.putArray("observed_nodes");
        for (Observation.Node node : seen.nodes()) {
            ObjectNode each = nodes.addObject().put("node", node.validator()).put("url", node.url());
            each.set("clock_offset_ms", measured(node.clockOffsetMillis()));
            each.set("clock_error_ms", measured(node.clockErrorMillis()));
            each.put("restarts", node.restarts()).put("missed_slots", node.missedSlots());
        }
    }

    private static void addLatencies(ObjectNode json, Latencies latencies) {
        json.set("latency_ms_by_stake", of(latencies.curve(Milestone.FINAL)));
        json.set("latency_ms_by_block", of(latencies.byBlock()));
        ObjectNode stages = json.putObject("stage_ms");
        latencies.stages().forEach((end, millis) -> stages.set(key(end), measured(millis)));
        if (!Double.isNaN(latencies.cpu())) json.set("cpu_ms", measured(latencies.cpu()));
        ObjectNode paths = json.putObject("paths");
        for (FinalityPath path : FinalityPath.values()) paths.set(key(path), of(latencies.path(path)));
        ObjectNode regions = json.putObject("regions");
        latencies.byRegion().forEach((region, group) -> regions.set(key(region), of(group)));
        json.set("strong_ms_by_stake", of(latencies.curve(Milestone.STRONG)));
        json.set("handover_ms", of(latencies.handover()));
    }

    private static void addTimeline(ObjectNode json, Timeline timeline) {
        json.set("longest_stall_ms", measured(timeline.longestStallMillis()));
        addRecovery(json, timeline.recoveryMillis(), timeline.caughtUpMillis());
        ArrayNode stalls = json.putArray("stalls");
        for (Timeline.Stall stall : timeline.stalls()) {
            ObjectNode each = stalls.addObject();
            each.set("from_ms", measured(1000 * stall.fromSeconds()));
            each.set("to_ms", measured(1000 * stall.toSeconds()));
        }
        ArrayNode faults = json.putArray("faults");
        for (Timeline.Mark mark : timeline.faults()) {
            ObjectNode each = faults.addObject().put("fault", mark.fault().toString());
            each.set("time_ms", measured(1000 * mark.seconds()));
            if (mark.fault().isRepair()) addRecovery(each, mark.recoveryMillis(), mark.caughtUpMillis());
        }
    }

    private static void addRecovery(ObjectNode json, double recoveryMillis, double caughtUpMillis) {
        json.set("time_to_recover_ms", measured(recoveryMillis));
        json.set("time_to_catch_up_ms", measured(caughtUpMillis));
    }

    private static void addLoad(ObjectNode json, Load load) {
        json.put("max_datagram_bytes", load.maxDatagramBytes());
        json.set("vote_bytes_per_peer_per_slot", measured(load.voteBytesPerPeerPerSlot()));
        ObjectNode bytes = json.putObject("bytes_per_peer_per_slot");
        for (Traffic kind : Traffic.values()) bytes.set(key(kind), measured(load.bytes(kind)));
        json.put("transactions", load.transactions());
        json.set("transactions_per_second", measured(load.transactionsPerSecond()));
        if (load.submitToFinal().count() > 0) json.set("submit_to_final_ms", of(load.submitToFinal()));
    }

    private static ObjectNode of(StakeCurve curve) {
        ObjectNode json = Json.object();
        Comparison.STAKE_PERCENTS.forEach(percent -> json.set("p" + percent, measured(curve.at(percent))));
        return json;
    }

    private static ObjectNode of(Spread spread) {
        ObjectNode json = Json.object();
        json.set("p50", measured(spread.p50()));
        json.set("p90", measured(spread.p90()));
        json.set("p99", measured(spread.p99()));
        json.set("max", measured(spread.max()));
        return json;
    }

    private static ObjectNode of(Latencies.Group group) {
        ObjectNode json = Json.object();
        json.set("percent", measured(100 * group.share()));
        json.set("mean_ms", measured(group.millis()));
        return json;
    }
}
