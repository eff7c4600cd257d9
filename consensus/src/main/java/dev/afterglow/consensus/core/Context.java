package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.BlockId;

/** What the machines of one run share: its setup, and the live range of slots. */
final class Context extends Scope {
    final ValidatorSet validators;
    final int self;
    final Keys keys;

    private BlockId root;
    private long firstSlot;
    private long horizon;

    Context(Setup setup, Clock clock, Outbox outbox, Audience audience) {
        super(setup.parameters(), clock, outbox, audience);
        this.validators = parameters.validators();
        this.self = setup.self();
        this.keys = setup.keys();
        this.root = parameters.genesis();
        this.firstSlot = parameters.earliestSlot();
        this.horizon = firstSlot;
    }

    /** Begins the run on the last block of the one before. */
    void beginAfter(BlockId last) {
        root = last;
        firstSlot = Window.lastSlot(last.slot()) + 1;
        raiseHorizon(firstSlot);
    }

    /** The run's first slot if this node began it there, and otherwise a slot no higher than that. */
    long firstSlot() {
        return firstSlot;
    }

    /** Nothing below this slot is signed, accepted or timed. */
    long lowestSlot() {
        return Math.max(root.slot(), firstSlot);
    }

    BlockId root() {
        return root;
    }

    void setRoot(BlockId block) {
        root = block;
        raiseHorizon(block.slot());
    }

    /** The higher of the root and the highest ParentReady. Following either alone can deadlock. */
    long horizon() {
        return horizon;
    }

    void raiseHorizon(long slot) {
        horizon = Math.max(horizon, slot);
    }

    /** Tells whether progress can do without this slot's messages until the horizon has moved. */
    boolean isEarly(long slot) {
        return slot > horizon + Bounds.DUE_SLOTS;
    }

    boolean isTooFarAhead(long slot) {
        return slot > horizon + Parameters.LOOK_AHEAD;
    }
}
