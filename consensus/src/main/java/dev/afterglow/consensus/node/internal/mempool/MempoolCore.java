package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.driver.MempoolPort;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All that the mempool decides, with no thread, clock, socket or store of its own. A node runs it in {@link
 * MempoolService}, and the fault search runs it in virtual time.
 *
 * <p>Consensus calls the {@link MempoolPort} and the {@link #blockSource}. The rest is for one caller at a time, the
 * <em>lane</em>, which calls {@link #step} until it returns false: after its own calls, when asked to, and at {@link
 * #nextWake}. Times are nanoseconds that never run backwards.
 */
public final class MempoolCore implements MempoolPort {
    /**
     * How the mempool reaches the rest of its node.
     *
     * @param wake asks the lane for steps; called on the consensus thread
     */
    public record Surroundings(ExecutedState state, PeerFrames peers, MempoolObserver observer, Runnable wake) {}

    public static final long NEVER = Long.MAX_VALUE;

    /** A lone transaction is passed on at once. Under load, those within this time share a frame. */
    private static final long FORWARD_SPACING = Duration.ofMillis(10).toNanos();

    private static final long SWEEP_PERIOD = Duration.ofSeconds(1).toNanos();

    private final Surroundings around;
    private final StatusBook statuses;
    private final Mempool mempool;
    private final OpenBlocks openBlocks;
    private final Proposer proposer;
    private final Forwarder forwarder;
    private final AtomicBoolean chainMoved = new AtomicBoolean();
    private volatile long slotInProgress;
    private volatile Forwarder.Route route;

    /** The route by which the waiting transactions were sent. */
    private Forwarder.Route usedRoute;

    /** The block whose transactions are being checked ahead of execution, which then finds the verdicts ready. */
    private @Nullable Contents checking;

    /** The checked blocks of the favoured chain, as the mempool last saw them. */
    private List<BlockId> shown = List.of();

    private long forwardAt = NEVER;
    private long nextForward;
    private long sweepAt = NEVER;

    public MempoolCore(
            Parameters parameters, int self, MempoolLimits limits, BlockLimits blockLimits, Surroundings around) {
        long appliedSlot = around.state.appliedSlot();
        this.around = around;
        slotInProgress = appliedSlot + 1;
        statuses = new StatusBook(around.state);
        openBlocks = new OpenBlocks(parameters.genesis(), appliedSlot, blockLimits.memoryBytes());
        proposer = new Proposer(openBlocks, blockLimits.pauseBytes(), this::onChainMoved);
        mempool = new Mempool(
                around.state, parameters.validators().size(), limits, statuses, around.observer, this::onAdded);
        forwarder = new Forwarder(parameters, around.peers, around.observer);
        route = new Forwarder.Route(Audience.ofRun(parameters, self, link -> link), null);
        usedRoute = route;
    }

    /** From any thread: has a node that only follows pass its frames upstream, or with null to the leaders again. */
    public synchronized void forwardThrough(@Nullable Predicate<byte[]> upstream) {
        route = new Forwarder.Route(route.members(), upstream);
        onChainMoved();
    }

    /** The run before may have gone further, with void blocks, so the slot in progress can fall here. */
    @Override
    public synchronized void onEntered(Audience members, BlockId start) {
        route = new Forwarder.Route(members, route.upstream());
        slotInProgress = start.slot() + 1;
        openBlocks.restartFrom(start);
        mempool.shareAmong(members.links().size() + 1);
        onChainMoved();
    }

    public BlockSource blockSource() {
        return proposer;
    }

    @Override
    public void onHeld(Block block) {
        openBlocks.add(block);
        onChainMoved();
    }

    @Override
    public void onFavoured(long slot, BlockId parent) {
        if (openBlocks.follow(slot, parent)) {
            onChainMoved();
        }
        onReached(slot);
    }

    @Override
    public synchronized void onReached(long slot) {
        if (slot > slotInProgress) {
            slotInProgress = slot;
            onChainMoved();
        }
    }

    /** Decides on a client's transaction. The caller has made sure that there is room. */
    public Admission submit(byte[] transaction, long now) {
        Admission admission = mempool.addOwn(transaction, now);
        forwardSoon(now);
        sweepAt = Math.min(sweepAt, now + SWEEP_PERIOD);
        return admission;
    }

    /** Takes a peer's frame of transactions. */
    public void onForwarded(int peer, byte[] frame, long now) {
        List<byte[]> transactions;
        try {
            transactions = Frames.transactions(frame);
        } catch (MalformedException e) {
            around.observer.frameDropped(true);
            return;
        }
        for (byte[] transaction : transactions) {
            mempool.addForwarded(peer, transaction, slotInProgress, now);
        }
        sweepAt = Math.min(sweepAt, now + SWEEP_PERIOD);
    }

    /** Takes the next executed block. */
    public void onApplied(AppliedBlock applied, long now) {
        mempool.onApplied(applied, now);
        openBlocks.onApplied(applied.block().slot());
        // Outside a run, this is all that tells of progress.
        onReached(applied.block().slot() + 1);
        review(now);
    }

    /** Does a little work, with at most one signature check outside a sweep. Returns false if there is none. */
    public boolean step(long now) {
        if (chainMoved.get() && chainMoved.getAndSet(false)) {
            review(now);
        } else if (forwardAt <= now) {
            Forwarder.Sent sent = forwarder.forward(mempool.ownEntries(), slotInProgress, usedRoute);
            nextForward = sent == Forwarder.Sent.NOTHING ? now : now + FORWARD_SPACING;
            forwardAt = sent == Forwarder.Sent.SOME ? nextForward : NEVER;
        } else if (checking != null) {
            checking.checkOne(around.state);
            if (checking.isChecked()) {
                review(now);
            }
        } else if (sweepAt <= now) {
            mempool.sweep(slotInProgress, now);
            sweepAt = mempool.entries().isEmpty() ? NEVER : now + SWEEP_PERIOD;
        } else {
            return false;
        }
        return true;
    }

    /** Returns when {@link #step} has work again, if nothing else happens, or {@link #NEVER}. */
    public long nextWake() {
        return Math.min(forwardAt, sweepAt);
    }

    Mempool mempool() {
        return mempool;
    }

    StatusBook statuses() {
        return statuses;
    }

    private void onChainMoved() {
        chainMoved.set(true);
        around.wake.run();
    }

    private void onAdded(Entry entry) {
        proposer.offer(entry, mempool.queueOf(entry.origin));
    }

    /** Looks only at the ancestors of this node's next block and of the tip. No other block costs any work. */
    private void review(long now) {
        Forwarder.Route present = route;
        if (!present.equals(usedRoute)) {
            usedRoute = present;
            mempool.ownEntries().forEach(entry -> entry.forwardedWindow = Entry.NONE);
        }
        checking = firstUnchecked(proposer.replan(mempool, slotInProgress));
        List<Contents> followed = openBlocks.chainTo(openBlocks.tip());
        if (followed != null) {
            show(followed.stream().filter(Contents::isChecked).toList());
            checking = checking == null ? firstUnchecked(followed) : checking;
        }
        if (!mempool.ownEntries().isEmpty()) {
            forwardSoon(now);
        }
    }

    private void forwardSoon(long now) {
        forwardAt = Math.min(forwardAt, Math.max(now, nextForward));
    }

    private void show(List<Contents> chain) {
        List<BlockId> ids = chain.stream().map(held -> held.block.id()).toList();
        if (!ids.equals(shown)) {
            shown = ids;
            mempool.onFollowed(chain);
        }
    }

    private static @Nullable Contents firstUnchecked(List<Contents> chain) {
        for (Contents block : chain) {
            if (!block.isChecked()) {
                return block;
            }
        }
        return null;
    }
}
