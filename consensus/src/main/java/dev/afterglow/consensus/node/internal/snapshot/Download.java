package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides which link is asked for which range of one snapshot. It has no clock or socket.
 *
 * <p>The paths are split into lanes, each fetched from its start to its end by whichever link has room. Invariant: every
 * path before a lane's {@code first} is covered by exactly one chunk that was accepted, and each proved its range.
 */
final class Download {
    static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** A link with nothing else to do repeats a request that another has had for this long. */
    private static final long OVERTAKE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    /** By now the request is taken to be lost, and its link is tried again. */
    private static final long FORGET_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final int LANE_BITS = 4;
    private static final int REQUESTS_PER_LINK = 2;

    /** What became of a chunk. */
    enum Verdict {
        ACCEPTED,
        /** Nobody waits for it any more. */
        LATE,
        FALSE
    }

    /** A request to send. */
    record Order(int link, SnapshotMessage.ChunkRequest request) {}

    private static final class Lane {
        final Hash last;
        Hash first;

        Lane(long number) {
            long lowest = number << (Long.SIZE - LANE_BITS);
            first = new Hash(lowest, 0, 0, 0);
            last = new Hash(lowest | (-1L >>> LANE_BITS), -1, -1, -1);
        }
    }

    private record Request(int link, Lane lane, Hash first, long sentAt) {}

    private final SnapshotHead head;
    private final List<Lane> lanes = new ArrayList<>();
    private final List<Request> open = new ArrayList<>();
    /** In the order of their turns, so that one which answers fast and with little cannot keep a lane to itself. */
    private final Set<Integer> links = new LinkedHashSet<>();

    private final Set<Integer> stalled = new HashSet<>();
    private final Set<Integer> answered = new HashSet<>();

    Download(SnapshotHead head) {
        this.head = head;
        for (long number = 0; number < 1 << LANE_BITS; number++) {
            lanes.add(new Lane(number));
        }
    }

    SnapshotHead head() {
        return head;
    }

    boolean isComplete() {
        return lanes.isEmpty();
    }

    /** Returns the share of all paths that is covered, from 0 to 1. */
    double progress() {
        return 1
                - lanes.stream()
                        .mapToDouble(lane -> (lane.last.word0() - lane.first.word0()) / 0x1p64)
                        .sum();
    }

    Set<Integer> links() {
        return Set.copyOf(links);
    }

    /** Tells whether some link may still be expected to answer. */
    boolean hasLiveLink() {
        return links.size() > stalled.size();
    }

    void add(int link) {
        links.add(link);
    }

    void remove(int link) {
        links.remove(link);
        answered.remove(link);
        stalled.remove(link);
        open.removeIf(request -> request.link == link);
    }

    Verdict onChunk(int link, StateChunk chunk) {
        Request request = open.stream()
                .filter(asked -> asked.link == link && asked.first.equals(chunk.first()))
                .findFirst()
                .orElse(null);
        if (request == null) {
            return Verdict.LATE;
        }
        open.remove(request);
        answered.add(link);
        stalled.remove(link);
        Lane lane = request.lane;
        if (!isCurrent(request)) {
            return Verdict.LATE;
        }
        if (Paths.compare(chunk.last(), lane.last) > 0 || !chunk.proves(head.stateRoot())) {
            return Verdict.FALSE;
        }
        if (chunk.last().equals(lane.last)) {
            lanes.remove(lane);
        } else {
            lane.first = Objects.requireNonNull(chunk.next());
        }
        return Verdict.ACCEPTED;
    }

    /** Returns the links that have stalled since the last call. They get no more requests until they answer. */
    List<Integer> findStalls(long now) {
        open.removeIf(request -> now - request.sentAt >= FORGET_NANOS);
        Set<Integer> overdue = new TreeSet<>();
        open.stream()
                .filter(request -> now - request.sentAt >= STALL_NANOS)
                .forEach(request -> overdue.add(request.link));
        stalled.retainAll(overdue);
        overdue.removeAll(stalled);
        stalled.addAll(overdue);
        return List.copyOf(overdue);
    }

    /** Returns the links that were asked and have never answered, but have not been taken for stalled yet. */
    List<Integer> findSilent(long now) {
        return open.stream()
                .filter(request -> now - request.sentAt >= OVERTAKE_NANOS)
                .map(Request::link)
                .distinct()
                .filter(link -> !answered.contains(link) && !stalled.contains(link))
                .toList();
    }

    /** Returns the requests to send now, and takes them as sent. */
    List<Order> plan(long now) {
        List<Order> orders = new ArrayList<>();
        for (int held = 0; held < REQUESTS_PER_LINK; held++) {
            for (int link : List.copyOf(links)) {
                Lane lane = stalled.contains(link) || requestsOf(link) > held ? null : laneFor(link, now);
                if (lane != null) {
                    open.add(new Request(link, lane, lane.first, now));
                    orders.add(new Order(link, new SnapshotMessage.ChunkRequest(head.slot(), lane.first, lane.last)));
                    links.remove(link);
                    links.add(link);
                }
            }
        }
        return orders;
    }

    /** Prefers a lane that nobody works on. */
    private @Nullable Lane laneFor(int link, long now) {
        Lane slow = null;
        for (Lane lane : lanes) {
            List<Request> asked = open.stream()
                    .filter(request -> request.lane == lane && isCurrent(request))
                    .toList();
            if (asked.isEmpty()) {
                return lane;
            }
            if (asked.stream().allMatch(request -> request.link != link && now - request.sentAt >= OVERTAKE_NANOS)) {
                slow = lane;
            }
        }
        return slow;
    }

    private boolean isCurrent(Request request) {
        return request.first.equals(request.lane.first) && lanes.contains(request.lane);
    }

    private long requestsOf(int link) {
        return open.stream().filter(request -> request.link == link).count();
    }
}
