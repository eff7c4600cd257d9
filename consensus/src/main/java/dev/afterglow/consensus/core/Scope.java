package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.StreamMessage;

/** What some machines share, in a run or between runs: the limits of genesis, the time, and a way to ask for effects. */
class Scope {
    static final long NEVER = Long.MAX_VALUE;

    final Parameters parameters;
    final Bounds bounds;
    final Clock clock;
    final Outbox outbox;

    private Audience audience;
    private long wake;

    Scope(Parameters parameters, Clock clock, Outbox outbox, Audience audience) {
        this.parameters = parameters;
        this.bounds = new Bounds(parameters);
        this.clock = clock;
        this.outbox = outbox;
        this.audience = audience;
        this.wake = clock.now();
    }

    final long now() {
        return clock.now();
    }

    /** Returns the time this many message delays from now. */
    final long afterDeltas(double deltas) {
        return now() + (long) (deltas * parameters.deltaNanos());
    }

    /** Asks for a tick by this time, and returns it. A tick clears all such wishes, so machines renew theirs in it. */
    final long wakeAt(long time) {
        wake = Math.min(wake, time);
        return time;
    }

    /** For use in a tick: tells whether the deadline has come, and renews the wish if not. */
    final boolean isDue(long deadline) {
        if (deadline <= now()) {
            return true;
        }
        wakeAt(deadline);
        return false;
    }

    final long wake() {
        return wake;
    }

    final boolean beginTick() {
        if (wake > now()) {
            return false;
        }
        wake = NEVER;
        return true;
    }

    final Audience audience() {
        return audience;
    }

    final void address(Audience other) {
        audience = other;
    }

    final void emit(Effect effect) {
        outbox.add(audience, effect);
    }

    final void stream(int peer, StreamMessage message) {
        emit(new Effect.Stream(peer, message));
    }

    /** Sends a message about any epoch over a link. */
    final void streamIn(long epoch, int link, StreamMessage message) {
        outbox.add(Audience.ofLinks(epoch), new Effect.Stream(link, message));
    }

    final void fired(Rule rule, long slot) {
        emit(new Effect.Fired(rule, slot));
    }

    final void drop(int peer, Drop reason) {
        emit(new Effect.Dropped(peer, reason));
    }
}
