package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.tools.internal.cli.TextTable;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's log. The node's threads only leave figures here, and the main thread writes the lines, so that a slow
 * terminal or a full pipe never holds up a vote.
 */
final class NodeLog implements NodeObserver {
    private static final long PROGRESS_EVERY = TimeUnit.SECONDS.toNanos(30);
    private static final long CATCH_UP_EVERY = TimeUnit.SECONDS.toNanos(5);
    private static final long STALL_EVERY = TimeUnit.SECONDS.toNanos(60);

    /** A stall's reason is told only once links and earlier reasons have had this long to take effect. */
    private static final long SETTLING = TimeUnit.SECONDS.toNanos(4);

    /** A shorter lag is mended by ordinary repair. */
    private static final int BEHIND_SLOTS = 4 * Window.SLOTS;

    private final Logger log = LoggerFactory.getLogger(NodeLog.class);
    private final Home home;
    private final Node node;
    private final ApplicationLog application;
    private final HealthLog health;
    private final MemoryPressure memory = new MemoryPressure(MemoryPressure::collectorMillis);
    private final long patience;
    private final long floor;
    private final AtomicLong fetched = new AtomicLong();
    private final AtomicLong proposed = new AtomicLong();
    private final AtomicLong voted = new AtomicLong();
    private final Set<String> misbehaving = ConcurrentHashMap.newKeySet();
    private final ProofTrouble proofs = new ProofTrouble();

    private volatile long committed;

    /** Those of the present epoch who have been named. */
    private final Set<String> reported = new HashSet<>();

    private long reportedIn;
    private LinkedStake links;
    private long tip;
    private long tipMoved = System.nanoTime();
    private long progressLogged = tipMoved - PROGRESS_EVERY;
    private @Nullable String stall;
    private long stallLogged = tipMoved;
    private long linksChanged = tipMoved;
    private @Nullable Lag lag;

    /** Where and when a catch-up began. */
    private record Lag(long fromSlot, long since, long fetchedBefore) {}

    NodeLog(Home home, Node node) {
        this.home = home;
        this.node = node;
        this.application = new ApplicationLog(log, node.execution());
        this.health = new HealthLog(log, node.health());
        this.links = LinkedStake.of(node);
        this.tip = node.chain().tip().slot();
        this.committed = tip;
        this.floor = node.signingFloor();
        Parameters parameters = node.parameters();
        // Longer than one absent leader costs.
        this.patience = Math.max(
                TimeUnit.SECONDS.toNanos(5), 2 * Window.SLOTS * (parameters.slotNanos() + parameters.deltaNanos()));
    }

    @Override
    public void onEffect(Effect effect, long nanoTime) {
        if (effect instanceof Effect.Fired fired && fired.rule() == Rule.REPAIRED) {
            fetched.incrementAndGet();
        } else if (effect instanceof Effect.Fired fired) {
            proofs.onRule(fired.rule());
        } else if (effect instanceof Effect.Proposed) {
            proposed.incrementAndGet();
        } else if (effect instanceof Effect.Journal entry && entry.statement().kind() == Kind.NOTAR) {
            voted.incrementAndGet();
        } else if (effect instanceof Effect.StoreEvidence stored) {
            long epoch = stored.evidence().epoch();
            misbehaving.add(stored.evidence().validator() + (epoch == 0 ? "" : " of epoch " + epoch));
        }
    }

    @Override
    public void onCommitted(BlockId block) {
        committed = block.slot();
    }

    void started() {
        InetSocketAddress listen = home.config().listen();
        links = LinkedStake.alone(node);
        log.info(
                "{}; ledger at slot {}{}",
                role(" in network " + home.genesis().networkId().brief()),
                tip,
                listen.getPort() == 0 ? "" : "; peers on " + listen.getHostString() + ":" + listen.getPort());
        if (home.keepsIdentity())
            node.refusal().ifPresent(reason -> log.warn("{}. Until then this node only follows", reason));
        if (node.httpAddress().isEmpty()) log.info("no HTTP port; --http HOST:PORT gives one");
        node.httpAddress().ifPresent(http -> log.info("HTTP on {}:{}", http.getHostString(), http.getPort()));
        home.genesis().tuning().scheme().caveat().ifPresent(log::warn);
        application.started();
        if (floor > tip + BEHIND_SLOTS)
            log.info("the journal allows no signing below slot {}; until then this node only follows", floor);
    }

    private String role(String where) {
        EpochView epoch = node.epoch();
        return epoch.self().isEmpty()
                ? "follower of " + TextTable.count(epoch.roster().size(), "validator") + where
                : "validator " + epoch.self().getAsInt() + " of "
                        + epoch.roster().size() + where + ", with "
                        + LinkedStake.alone(node).share() + " of stake";
    }

    void stopped() {
        log.info("stopped at slot {}", committed);
    }

    void update(long now) {
        application.update(now);
        health.update(now);
        LinkedStake current = LinkedStake.of(node);
        if (!current.equals(links)) {
            log.info(
                    current.roster().equals(links.roster())
                            ? current.describeSince(links)
                            : "the set has changed: now "
                                    + role(" in epoch " + node.epoch().number()));
            links = current;
            linksChanged = now;
        }
        warnOfMisbehaviour();
        proofs.warnings(now).forEach(log::warn);
        long root = node.rootSlot();
        long slot = committed;
        if (root - slot > BEHIND_SLOTS) {
            whileBehind(slot, root, now);
        } else if (slot > tip) {
            onProgress(slot, now);
        } else if (now - tipMoved > patience) {
            whileStalled(now);
        }
    }

    private void warnOfMisbehaviour() {
        if (node.epoch().number() > reportedIn) {
            reportedIn = node.epoch().number();
            reported.clear();
        }
        for (String validator : List.copyOf(misbehaving)) {
            misbehaving.remove(validator);
            if (reported.add(validator))
                log.warn("validator {} cast conflicting votes; getEvidence has the proof", validator);
        }
    }

    private void whileBehind(long slot, long root, long now) {
        if (lag == null) {
            lag = new Lag(slot, now, fetched.get());
            progressLogged = now;
            log.info("catching up from slot {} to {}", slot, root);
        } else if (now - progressLogged > CATCH_UP_EVERY) {
            progressLogged = now;
            log.info("catching up to slot {}: {} blocks fetched", root, fetched.get() - lag.fetchedBefore());
        }
    }

    private void onProgress(long slot, long now) {
        boolean due = now - progressLogged >= PROGRESS_EVERY;
        if (due || lag != null || stall != null) progressLogged = now;
        if (lag != null) {
            log.info("caught up from slot {} to {} in {} s", lag.fromSlot(), slot, seconds(now - lag.since()));
        } else if (stall != null) {
            log.info("finalized slot {}, after {} s without", slot, seconds(now - tipMoved));
        } else if (due) {
            log.info(
                    "finalized slot {}; voted for {} blocks and proposed {} since the start",
                    slot,
                    voted.get(),
                    proposed.get());
        }
        lag = null;
        stall = null;
        memory.reset();
        tip = slot;
        tipMoved = now;
    }

    private void whileStalled(long now) {
        // First, since a node that is short of memory also loses its links and is late with its keys.
        String reason = memory.isHigh(now) ? MemoryPressure.advice() : links.whyStalled(node, floor);
        boolean settled = now - linksChanged > SETTLING && now - stallLogged > SETTLING;
        if ((settled && !reason.equals(stall)) || Math.min(now - stallLogged, now - tipMoved) > STALL_EVERY) {
            stall = reason;
            stallLogged = now;
            log.warn(
                    "nothing finalized for {} s, since slot {}{}",
                    seconds(now - tipMoved),
                    tip,
                    reason.isEmpty() ? "" : ": " + reason);
        }
    }

    private static String seconds(long nanos) {
        return TextTable.number(nanos / 1e9, 1);
    }
}
