package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The links that are up, and the replies that each owes us. */
final class Neighbours {
    /** Who is at the other end of a link. */
    enum Role {
        /** A member of the previous, current or next set. */
        PEER,

        /** A node that we follow. */
        SOURCE,

        /** A node that follows us. */
        GUEST
    }

    private static final int MOST_REPLIES_OWED = 8;

    private final PeerFrames streams;
    private final NavigableMap<Integer, Role> roles = new TreeMap<>();
    private final Map<Integer, Integer> repliesOwed = new HashMap<>();

    Neighbours(PeerFrames streams) {
        this.streams = streams;
    }

    void add(int link, Role role) {
        roles.put(link, role);
    }

    void remove(int link) {
        roles.remove(link);
        repliesOwed.remove(link);
    }

    boolean isUp(int link) {
        return roles.containsKey(link);
    }

    boolean isPeer(int link) {
        return roles.get(link) == Role.PEER;
    }

    List<Integer> with(Role... wanted) {
        List<Role> accepted = List.of(wanted);
        return roles.keySet().stream()
                .filter(link -> accepted.contains(roles.get(link)))
                .toList();
    }

    void send(int link, byte[] frame) {
        streams.send(link, frame);
    }

    /** Sends a request, and lets one reply in. */
    void ask(int link, CheckpointFrame request) {
        if (streams.send(link, request.toBytes())) {
            repliesOwed.merge(link, 1, (owed, one) -> Math.min(owed + one, MOST_REPLIES_OWED));
        }
    }

    /** Tells whether this link may reply, and counts the reply. */
    boolean takeReply(int link) {
        int owed = repliesOwed.getOrDefault(link, 0);
        if (owed > 0) {
            repliesOwed.put(link, owed - 1);
        }
        return owed > 0;
    }
}
