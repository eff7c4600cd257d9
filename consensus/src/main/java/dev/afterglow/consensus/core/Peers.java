package dev.afterglow.consensus.core;

import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Picks whom to ask: every peer in turn, so that no set of silent or lying peers can starve a request. */
final class Peers {
    /** This node's own number, which is what there is to ask when no peer is up. */
    final int self;

    private final NavigableSet<Integer> up = new TreeSet<>();

    /** Begins with no peer up. */
    Peers(int self) {
        this.self = self;
    }

    /** Returns a run's other validators, who are up until they are known to be down. */
    static Peers of(Context context) {
        Peers peers = new Peers(context.self);
        IntStream.range(0, context.validators.size()).forEach(validator -> peers.setDown(validator, false));
        return peers;
    }

    void setDown(int peer, boolean isDown) {
        if (isDown) {
            up.remove(peer);
        } else if (peer != self) {
            up.add(peer);
        }
    }

    boolean isUp(int peer) {
        return up.contains(peer);
    }

    /** Returns the next peer after this one that is up; {@link #self} if there is none. */
    int after(int peer) {
        Integer next = up.higher(peer);
        if (next != null) {
            return next;
        }
        return up.isEmpty() ? self : up.first();
    }
}
