package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.List;

/** What the machines of one replica share: its setup, the time, the live range of slots, and the effects so far. */
final class Context {
    static final long NEVER = Long.MAX_VALUE;

    final Parameters parameters;
    final ValidatorSet validators;
    final int self;
    final Keys keys;
    final Bounds bounds;

    private List<Effect> effects = new ArrayList<>();
    private long now;
    private long wake;
    private BlockId root;
    private long horizon;

    Context(Setup setup, long now) {
        this.parameters = setup.parameters();
        this.validators = parameters.validators();
        this.self = setup.self();
        this.keys = setup.keys();
        this.bounds = new Bounds(parameters);
        this.root = parameters.genesis();
        this.now = now;
        this.wake = now;
    }

    long now() {
        return now;
    }

    void setTime(long time) {
        now = time;
    }

    /** Returns the time this many message delays from now. */
    long afterDeltas(double deltas) {
        return now + (long) (deltas * parameters.deltaNanos());
    }

    /** Asks for a tick by this time, and returns it. A tick clears all such wishes, so machines renew theirs in it. */
    long wakeAt(long time) {
        wake = Math.min(wake, time);
        return time;
    }

    /** For use in a tick: tells whether the deadline has come, and renews the wish if not. */
    boolean isDue(long deadline) {
        if (deadline <= now) {
            return true;
        }
        wakeAt(deadline);
        return false;
    }

    long wake() {
        return wake;
    }

    boolean beginTick() {
        if (wake > now) {
            return false;
        }
        wake = NEVER;
        return true;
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

    void emit(Effect effect) {
        effects.add(effect);
    }

    void stream(int peer, StreamMessage message) {
        emit(new Effect.Stream(peer, message));
    }

    void fired(Rule rule, long slot) {
        emit(new Effect.Fired(rule, slot));
    }

    void drop(int peer, Drop reason) {
        emit(new Effect.Dropped(peer, reason));
    }

    List<Effect> takeEffects() {
        if (effects.isEmpty()) {
            return List.of();
        }
        List<Effect> taken = effects;
        effects = new ArrayList<>();
        return taken;
    }
}
