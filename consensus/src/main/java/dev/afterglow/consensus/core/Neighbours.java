package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Tells peers which run this node is in, and keeps what they say of theirs. Their word decides only whom to ask. */
final class Neighbours {
    /** A frame is lost if its link has no room, so announcements are repeated this often. */
    private static final int REPEAT_DELTAS = 40;

    /** Where a node says it is. */
    record Standing(long epoch, StreamMessage.Announce announce) {
        static final Standing UNKNOWN =
                new Standing(-1, new StreamMessage.Announce(false, StreamMessage.Announce.NONE));

        boolean votesIn(long run) {
            return epoch == run && announce.voting();
        }

        /** On one link a peer only moves forward, so it cannot have a run greet it twice. */
        boolean follows(Standing earlier) {
            return epoch != earlier.epoch ? epoch > earlier.epoch : !earlier.announce.voting() && !equals(earlier);
        }
    }

    final Peers links = new Peers(Membership.NONE);

    private final Scope scope;
    private final boolean hasEpochs;
    private final NavigableMap<Integer, Standing> standings = new TreeMap<>();
    private final Throttle reminders;
    private Standing own = Standing.UNKNOWN;
    private long nextRepeat = Scope.NEVER;

    Neighbours(Scope scope) {
        this.scope = scope;
        this.hasEpochs = scope.parameters.rules().hasEpochs();
        this.reminders = new Throttle(scope, this::tell);
    }

    /** Returns the standing of each peer whose link is up. */
    NavigableMap<Integer, Standing> all() {
        return standings;
    }

    Standing of(int link) {
        return standings.getOrDefault(link, Standing.UNKNOWN);
    }

    /** Where there is only one run, every peer is in it, and nothing is announced. */
    void onConnected(int link) {
        links.setDown(link, false);
        standings.put(
                link,
                hasEpochs
                        ? Standing.UNKNOWN
                        : new Standing(0, new StreamMessage.Announce(true, StreamMessage.Announce.NONE)));
        tell(link);
    }

    void onDisconnected(int link) {
        links.setDown(link, true);
        standings.remove(link);
    }

    /** Returns whether the announcement is news. */
    boolean onAnnounced(int link, Standing standing) {
        if (standing.epoch < own.epoch) {
            reminders.request(link);
        }
        boolean news = standings.containsKey(link) && standing.follows(of(link));
        if (news) {
            standings.put(link, standing);
        }
        return news;
    }

    /** A peer has named an earlier epoch. Unless that message was merely slow, it is offered the handover again. */
    void onStraggler(int link) {
        if (of(link).epoch < own.epoch) {
            reminders.request(link);
        }
    }

    void announce(Standing standing) {
        if (!standing.equals(own)) {
            own = standing;
            tellAll();
        }
    }

    void tick() {
        reminders.tick();
        if (scope.isDue(nextRepeat)) {
            tellAll();
        }
    }

    private void tellAll() {
        if (hasEpochs) {
            standings.keySet().forEach(this::tell);
            nextRepeat = scope.wakeAt(scope.afterDeltas(REPEAT_DELTAS));
        }
    }

    private void tell(int link) {
        if (hasEpochs && own.epoch >= 0) {
            scope.streamIn(own.epoch, link, own.announce);
        }
    }
}
