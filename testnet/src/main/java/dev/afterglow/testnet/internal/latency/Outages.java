package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.testnet.internal.fault.Fault;
import java.time.Duration;
import java.util.BitSet;
import java.util.function.BooleanSupplier;

/**
 * Which links are up, in a run with faults on a timeline. A link that is cut goes down at once and carries nothing. When
 * it comes back, both cores are told, and send again what the other may have missed.
 */
final class Outages {
    /** The transport dials at most half a second apart. */
    private static final long MEAN_REDIAL_WAIT = Duration.ofMillis(250).toNanos();

    /** TCP, TLS, the hello and the first ping. */
    private static final int HANDSHAKE_ROUND_TRIPS = 4;

    /** Tells a node of a link's change at some time, unless it no longer holds then. */
    interface Notifier {
        void tell(int node, long time, Event event, BooleanSupplier holds);
    }

    private final int[] running;
    private final Links links;
    private final Notifier notifier;
    private final BitSet killed = new BitSet();

    // By sender, then by receiver.
    private final long[][] upFrom;
    private final long[][] lastStreamArrival;

    Outages(int nodes, int[] running, Links links, Notifier notifier) {
        this.running = running;
        this.links = links;
        this.notifier = notifier;
        upFrom = new long[nodes][nodes];
        lastStreamArrival = new long[nodes][nodes];
    }

    void apply(Fault fault, long now) {
        links.apply(fault);
        if (fault instanceof Fault.Kill kill) killed.set(kill.node());
        if (fault instanceof Fault.Restart restart) killed.clear(restart.node());
        for (int one : running) {
            for (int other : running) {
                if (one != other) update(one, other, now);
            }
        }
    }

    boolean isKilled(int node) {
        return killed.get(node);
    }

    boolean isUp(int from, int to, long time) {
        return time >= upFrom[from][to];
    }

    /** Puts off a stream message's arrival as far as needed, so that a delay that has shrunk reorders nothing. */
    long inOrder(int from, int to, long arrival) {
        lastStreamArrival[from][to] = Math.max(lastStreamArrival[from][to], arrival);
        return lastStreamArrival[from][to];
    }

    private void update(int node, int peer, long now) {
        boolean cut = killed.get(node) || killed.get(peer) || links.isCut(node, peer);
        if (cut == (upFrom[node][peer] == ModelledNetwork.NEVER)) return;
        long roundTrip = links.delay(node, peer) + links.delay(peer, node);
        long from = cut ? ModelledNetwork.NEVER : now + MEAN_REDIAL_WAIT + HANDSHAKE_ROUND_TRIPS * roundTrip;
        upFrom[node][peer] = from;
        if (killed.get(node)) return;
        if (cut) notifier.tell(node, now, new Event.Disconnected(peer), () -> true);
        else notifier.tell(node, from, new Event.Connected(peer), () -> upFrom[node][peer] == from);
    }
}
