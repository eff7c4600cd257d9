package dev.afterglow.testnet.internal.load;

import dev.afterglow.consensus.client.RpcException;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.testnet.internal.load.Stock.SignedOffer;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Offers one account's transfers to one node, in order and on schedule, without waiting for earlier answers. */
final class Sender {
    /** Where offers fall due more often than {@link #LEAST_SPACING_NANOS}, those within this time share a request. */
    private static final long TICK_MILLIS = 20;

    private static final long LEAST_SPACING_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private static final int MOST_IN_BATCH = 256;

    /** Together they hold more than a mempool does, so a node that cannot keep up has to refuse, and cannot just stall. */
    private static final int MOST_REQUESTS = 10;

    /** A transfer that a node may hold. Its latency runs from the offer that was not refused. */
    private record InFlight(SignedOffer offer, long dueNanos) {}

    /** One call of a node, made when so many nodes had been lost. */
    private record Request(List<SignedOffer> batch, RpcClient node, int nodesLost) {}

    /**
     * What became of the offers so far.
     *
     * @param refused turned away by a full mempool
     * @param rejected turned away for good
     * @param worstLagNanos how far sending fell behind the schedule
     */
    record Tally(
            long offered,
            long refused,
            long rejected,
            long signedLate,
            long worstLagNanos,
            Optional<String> rejection) {
        static final Tally NONE = new Tally(0, 0, 0, 0, 0, Optional.empty());

        Tally plus(Tally other) {
            return new Tally(
                    offered + other.offered,
                    refused + other.refused,
                    rejected + other.rejected,
                    signedLate + other.signedLate,
                    Math.max(worstLagNanos, other.worstLagNanos),
                    rejection.or(other::rejection));
        }
    }

    private final Stock stock;
    private final Endpoint endpoint;
    private final double nanosPerOffer;
    private final Map<String, InFlight> inFlight = new ConcurrentHashMap<>();
    private final AtomicLong finalized = new AtomicLong();

    /** Refused transfers, and those that a lost node may have taken with it, by nonce. */
    private final NavigableMap<Long, SignedOffer> again = new TreeMap<>();

    /** The nonces of the latter, which stay in flight whatever the next node says. */
    private final Set<Long> repeats = new HashSet<>();

    private long nextOffer;
    private int nodesLost;
    private long highestAccepted = -1;
    private long offered;
    private long refused;
    private long rejected;
    private long worstLagNanos;
    private Optional<String> rejection = Optional.empty();

    private volatile boolean finishing;

    Sender(Stock stock, Endpoint endpoint, double offersPerSecond) {
        this.stock = stock;
        this.endpoint = endpoint;
        nanosPerOffer = 1e9 / offersPerSecond;
    }

    /** Sends until interrupted. The first offer falls due at this time. */
    void run(long startNanos) throws InterruptedException {
        Semaphore room = new Semaphore(MOST_REQUESTS);
        ExecutorService requests = Executors.newCachedThreadPool(new DefaultThreadFactory("afterglow-sender", true));
        try {
            while (!Thread.interrupted()) {
                room.acquire();
                Request request = takeDue(startNanos);
                if (request.batch().isEmpty()) {
                    room.release();
                } else {
                    requests.execute(() -> {
                        try {
                            send(request);
                        } finally {
                            room.release();
                        }
                    });
                }
                if (request.batch().size() == MOST_IN_BATCH) continue;
                if (finishing || nanosPerOffer < LEAST_SPACING_NANOS) Thread.sleep(TICK_MILLIS);
                else LockSupport.parkNanos(startNanos + offset(nextOffer) - System.nanoTime());
            }
        } finally {
            requests.shutdownNow();
        }
    }

    private synchronized Request takeDue(long startNanos) {
        long now = System.nanoTime();
        List<SignedOffer> batch = new ArrayList<>();
        while (batch.size() < MOST_IN_BATCH && hasMore()) {
            long due = startNanos + offset(nextOffer);
            if (due - now > 0) break;
            if (!finishing) worstLagNanos = Math.max(worstLagNanos, now - due);
            SignedOffer offer =
                    again.isEmpty() ? stock.take() : again.pollFirstEntry().getValue();
            // Before the call, since a block may be final before the answer is read.
            if (!repeats.contains(offer.nonce())) inFlight.put(offer.id(), new InFlight(offer, due));
            batch.add(offer);
            nextOffer++;
        }
        offered += batch.size();
        return new Request(batch, endpoint.client(), nodesLost);
    }

    private long offset(long offer) {
        return (long) ((double) offer * nanosPerOffer);
    }

    /** From now on, offers only what accepted transfers are waiting for. */
    void finish() {
        finishing = true;
    }

    /** Returns when the offer fell due, if this is one of ours and final for the first time. From any thread. */
    OptionalLong onFinal(String id) {
        InFlight sent = inFlight.remove(id);
        if (sent == null) return OptionalLong.empty();
        finalized.incrementAndGet();
        return OptionalLong.of(sent.dueNanos());
    }

    int inFlight() {
        return inFlight.size();
    }

    long finalized() {
        return finalized.get();
    }

    Stock stock() {
        return stock;
    }

    synchronized Tally tally() {
        return new Tally(offered, refused, rejected, stock.signedLate(), worstLagNanos, rejection);
    }

    private boolean hasMore() {
        return !finishing || (!again.isEmpty() && again.firstKey() <= highestAccepted);
    }

    private void send(Request request) {
        List<RpcClient.Call> calls = request.batch().stream()
                .map(offer -> new RpcClient.Call("sendTransaction", List.of(offer.bytes())))
                .toList();
        try {
            onReplies(request, request.node().batch(calls));
        } catch (IOException e) {
            onNodeLost(request);
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(TICK_MILLIS));
        }
    }

    /** What a lost node said no longer counts, as all that it was sent is offered again. */
    private synchronized void onReplies(Request request, List<RpcClient.Reply> replies) {
        if (request.nodesLost() != nodesLost) return;
        for (int i = 0; i < replies.size(); i++) take(request.batch().get(i), replies.get(i));
    }

    private void take(SignedOffer offer, RpcClient.Reply reply) {
        boolean repeat = repeats.remove(offer.nonce());
        try {
            reply.result();
            highestAccepted = Math.max(highestAccepted, offer.nonce());
        } catch (RpcException e) {
            if (!repeat) inFlight.remove(offer.id());
            if (e.code() != RpcException.REFUSED) {
                refused++;
                again.put(offer.nonce(), offer);
                if (repeat) repeats.add(offer.nonce());
            } else if (!repeat) {
                rejected++;
                rejection = rejection.or(() -> Optional.ofNullable(e.getMessage()));
            }
        }
    }

    /** A mempool does not outlive its node, and sending the same bytes twice is safe. */
    private synchronized void onNodeLost(Request request) {
        if (request.nodesLost() != nodesLost) return;
        nodesLost++;
        endpoint.turnToNext();
        for (InFlight sent : inFlight.values()) {
            again.put(sent.offer().nonce(), sent.offer());
            repeats.add(sent.offer().nonce());
            highestAccepted = Math.max(highestAccepted, sent.offer().nonce());
        }
    }
}
