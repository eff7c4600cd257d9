package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Payloads;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows the core's effects to learn what this node will build on, and feeds its blocks from a {@link Plan}. */
final class Proposer implements Payloads {
    private final Schedule schedule;
    private final int self;
    private final OpenBlocks openBlocks;
    private final long maxOpenBytes;
    private volatile long slotInProgress;
    private volatile Plan.@Nullable Start wanted;
    private volatile @Nullable Plan plan;
    private long lastWindowStart;
    private boolean parentSwitched;

    Proposer(Parameters parameters, int self, OpenBlocks openBlocks, long appliedSlot) {
        this.schedule = parameters.schedule();
        this.self = self;
        this.openBlocks = openBlocks;
        // One full block is open in the normal course of things. More means that voting or execution lags, and
        // further transactions would only take the processor from them.
        this.maxOpenBytes = 3L * parameters.maxSlices() * Slice.MAX_CONTENT_BYTES / 2;
        this.slotInProgress = appliedSlot + 1;
    }

    /** Returns the slot whose block its leader is probably filling now. */
    long slotInProgress() {
        return slotInProgress;
    }

    /** On the consensus thread. Returns whether the lane has something new to look at. */
    boolean observe(Effect effect) {
        if (effect instanceof Effect.Journal entry && entry.statement().kind() == Kind.NOTAR) {
            return mayBuild(entry.statement().slot() + 1, entry.statement().block());
        } else if (effect instanceof Effect.ParentReady ready) {
            return mayBuild(ready.slot(), ready.parent());
        } else if (effect instanceof Effect.Certified certified) {
            return reach(certified.certificate().slot() + 1);
        } else if (effect instanceof Effect.Fired fired && fired.rule() == Rule.PARENT_SWITCH) {
            parentSwitched = true;
        } else if (effect instanceof Effect.Proposed proposed && parentSwitched) {
            parentSwitched = false;
            wanted = new Plan.Start(proposed.block().slot() + 1, proposed.block());
            return true;
        }
        return false;
    }

    /** Like the core's leader, it takes the first parent that comes. */
    private boolean mayBuild(long slot, BlockId parent) {
        boolean begins = Window.startsAt(slot) && slot > lastWindowStart && schedule.leader(slot) == self;
        if (begins) {
            lastWindowStart = slot;
            wanted = new Plan.Start(slot, parent);
        }
        return reach(slot) || begins;
    }

    private boolean reach(long slot) {
        if (slot <= slotInProgress) {
            return false;
        }
        slotInProgress = slot;
        return true;
    }

    /** On the lane: makes the plan that is wanted, once its ancestors are known, and lets go of one that is over. */
    void replan(Mempool mempool) {
        Plan.Start start = wanted;
        Plan current = plan;
        if (start == null || slotInProgress > Window.lastSlot(start.slot())) {
            plan = null;
        } else if (current == null || !current.start().equals(start)) {
            List<Contents> ancestors = openBlocks.chainTo(start.parent());
            if (ancestors != null) {
                Plan fresh = new Plan(start, ancestors);
                mempool.entries().forEach(entry -> fresh.offer(entry, mempool.queueOf(entry.origin)));
                plan = fresh;
            }
        }
    }

    /** On the lane. */
    void offer(Entry entry, @Nullable SenderQueue queue) {
        Plan current = plan;
        if (current != null) {
            current.offer(entry, queue);
        }
    }

    @Override
    public long waitingBytes(long slot) {
        Plan current = planFor(slot);
        return current == null ? 0 : current.waitingBytes();
    }

    @Override
    public List<byte[]> take(long slot, int maxBytes) {
        Plan current = planFor(slot);
        return current == null ? List.of() : current.take(maxBytes);
    }

    private @Nullable Plan planFor(long slot) {
        Plan current = plan;
        boolean fits = current != null
                && current.start().equals(wanted)
                && Window.of(slot) == Window.of(current.start().slot());
        return fits && openBlocks.bytes() <= maxOpenBytes ? current : null;
    }
}
