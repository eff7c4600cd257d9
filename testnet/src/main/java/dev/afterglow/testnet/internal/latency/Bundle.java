package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.Event;
import java.util.List;

/**
 * Messages that left one node together, for one peer or for all. They arrive together, with their last datagram.
 *
 * @param shares one for each vote, approval or certificate; none for shreds
 * @param counted whether the messages are votes or approvals in the slots that are measured
 * @param hasNotarVote whether a node may start to verify on arrival
 */
record Bundle(
        int sender,
        List<Event> events,
        List<QuorumWatch.Share> shares,
        int datagrams,
        boolean counted,
        boolean hasNotarVote) {
    /** Tells whether lost datagrams are sent again. */
    boolean isReliable() {
        return !shares.isEmpty();
    }

    /** Counts the messages at a node, and returns the urgency of the most urgent. */
    QuorumWatch.Urgency arriveAt(int node) {
        QuorumWatch.Urgency most = shares.isEmpty() ? QuorumWatch.Urgency.NOW : QuorumWatch.Urgency.NEVER;
        for (int i = 0; i < shares.size(); i++) {
            QuorumWatch.Urgency each = shares.get(i).arriveAt(node);
            most = each.compareTo(most) > 0 ? each : most;
        }
        return most;
    }
}
