package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Decides whether a node keeps up, and what else its operator should know. Thread-safe. */
public final class Health {
    private static final long LEAST_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Outlasts three skipped windows in a row. */
    private static final int PATIENCE_SLOTS = 25;

    private final NodeView node;
    private final Execution execution;
    private final Checkpoints checkpoints;
    private final ClockWatch clocks = new ClockWatch();
    private final long patienceNanos;
    private volatile OptionalLong committedAt = OptionalLong.empty();
    private volatile OptionalLong votedAt = OptionalLong.empty();
    private volatile boolean stopped;

    public Health(NodeView node, Execution execution, Checkpoints checkpoints) {
        this.node = node;
        this.checkpoints = checkpoints;
        this.execution = execution;
        this.patienceNanos = Math.max(
                LEAST_PATIENCE_NANOS, PATIENCE_SLOTS * node.parameters().slotNanos());
    }

    public void onCommitted(long now) {
        committedAt = OptionalLong.of(now);
    }

    void onOwnVote(long now) {
        votedAt = OptionalLong.of(now);
    }

    void onBlock(BlockHeader block, long now) {
        EpochView epoch = node.epoch();
        Stamp stamp = block.stamp();
        int leader = epoch.parameters().schedule().leader(block.slot());
        if (stamp != null && stamp.epoch() == epoch.number() && !epoch.isSelf(leader)) {
            clocks.onBlock(epoch.roster(), leader, stamp.timeMillis(), TimeUnit.NANOSECONDS.toMillis(now));
        }
    }

    public void onStopped() {
        stopped = true;
    }

    /** Returns what is wrong at this {@link System#nanoTime}, if anything. */
    public Optional<String> trouble(long now) {
        if (stopped) return Optional.of("the node has stopped; its log says why");
        return execution
                .stuckCall()
                .or(this::halt)
                .or(this::wrongClock)
                .or(() -> stall(now))
                .or(this::lag);
    }

    /** Returns why the node is not both healthy and voting, if it is not. */
    public Optional<String> notVoting(long now) {
        Optional<String> trouble = trouble(now);
        if (trouble.isPresent()) return trouble;
        EpochView epoch = node.epoch();
        if (epoch.self().isEmpty()) return Optional.of("this node only follows epoch " + epoch.number());
        OptionalLong last = votedAt;
        return last.isPresent() && now - last.getAsLong() <= patienceNanos
                ? Optional.empty()
                : Optional.of("this node keeps up, but has cast no vote lately");
    }

    /** Returns what an operator should know beside the trouble, if any. */
    public List<String> notices(long now) {
        return isStalled(now)
                ? List.of()
                : lackOfStake().or(() -> duty(now)).stream().toList();
    }

    /** Says whether a node that has an identity, but is outside the present set, may stop. */
    public Optional<String> duty(long now) {
        // Only a node that keeps up knows of every set that names it.
        if (node.epoch().self().isPresent()
                || node.refusal().isPresent()
                || trouble(now).isPresent()) return Optional.empty();
        return Optional.of("this node is not in the present set, "
                + (checkpoints.isNeeded()
                        ? "but a change of set needs it; keep it running"
                        : "and the network does not need it; it may stop"));
    }

    private Optional<String> halt() {
        return execution.halted()
                ? Optional.of(
                        "execution is halted at slot " + execution.executor().appliedSlot()
                                + ", as --halt-slot asks; start the node without that option to go on")
                : Optional.empty();
    }

    /** Says that this validator's clock is further from the others' than genesis allows, if it is. */
    public Optional<String> wrongClock() {
        long offset = clockOffsetMillis();
        long tolerance = node.genesis().rules().clockToleranceMillis();
        if (Math.abs(offset) <= tolerance) return Optional.empty();
        return Optional.of("this node's clock is " + seconds(Math.abs(offset)) + (offset > 0 ? " ahead of" : " behind")
                + " those of over 40% of stake, and " + seconds(tolerance) + " is allowed; until it is set, "
                + (offset > 0 ? "this node's blocks are" : "this node's votes are") + " lost");
    }

    /** Returns how far this validator's clock is ahead of the others', as far as it knows; negative if it is behind. */
    long clockOffsetMillis() {
        return node.epoch().self().isEmpty()
                ? 0
                : clocks.offsetMillis(node.wallMillis(), TimeUnit.NANOSECONDS.toMillis(System.nanoTime()));
    }

    private boolean isStalled(long now) {
        OptionalLong last = committedAt;
        return last.isEmpty() || now - last.getAsLong() > patienceNanos;
    }

    private Optional<String> stall(long now) {
        if (!isStalled(now)) return Optional.empty();
        OptionalLong last = committedAt;
        return Optional.of("no block has been finalized "
                + (last.isEmpty()
                        ? "since the node started"
                        : "for " + TimeUnit.NANOSECONDS.toSeconds(now - last.getAsLong()) + " s")
                + lackOfStake().map(cause -> ": " + cause).orElse(""));
    }

    private Optional<String> lackOfStake() {
        EpochView epoch = node.epoch();
        long stake = node.connectedStake(epoch);
        if (epoch.self().isEmpty() || stake >= epoch.parameters().quorum()) return Optional.empty();
        // Rounded down, so that too little never reads as 60%.
        long percent = (long) Math.floor(100.0 * stake / epoch.roster().stakes().totalStake());
        return Optional.of(percent + "% of stake is connected, and 60% is needed to finalize blocks");
    }

    private Optional<String> lag() {
        long behind = Math.max(node.horizon(), checkpoints.archive().latestSlot())
                - execution.executor().appliedSlot();
        return behind > patienceNanos / node.parameters().slotNanos()
                ? Optional.of("catching up: " + behind + " slots behind")
                : Optional.empty();
    }

    private static String seconds(long millis) {
        return String.format(Locale.ROOT, "%.1f s", millis / 1000.0);
    }
}
