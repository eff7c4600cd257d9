package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.internal.tree.StateChunk;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides when this node takes a snapshot, which one, and from whom. It has no thread, clock, socket or file.
 *
 * <p>A node takes one if it is new and the chain is long, if its peers no longer hold the blocks that it needs, or if its
 * state cannot go on. It polls its links, picks the snapshot that most of them offer, has its head proven, downloads it,
 * and then asks that the snapshot be kept until the blocks after it have been fetched too.
 */
final class SnapshotSync {
    /** A new node replays a chain that is shorter than this, and so has all of its history. */
    static final long WORTH_SLOTS = 1024;

    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
    private static final long STUCK_NANOS = 2 * SECOND;
    private static final long LONG_STUCK_NANOS = 30 * SECOND;
    private static final long ASK_NANOS = 2 * SECOND;
    private static final long POLL_NANOS = SECOND;
    private static final long POLL_ASK_NANOS = SECOND / 3;
    private static final long WATCH_NANOS = 60 * SECOND;
    private static final long LEAST_BYTES_PER_WATCH = 256 << 10;
    private static final int MOST_HEAD_REQUESTS = 4;

    /** The node around this machine. */
    interface Port {
        Position position();

        void send(int link, SnapshotMessage message);

        /** Tells whether the links that this node holds prove the checkpoint. */
        boolean isProven(SnapshotHead head);

        /** Says whether a snapshot is being sought, so that fetching blocks would be in vain. */
        void onSeeking(boolean seeking);

        /** Starts a new state beside the one in use. */
        void begin(SnapshotHead head);

        void add(int link, StateChunk chunk, double progress);

        /** Puts the new state in use. */
        void install(SnapshotHead head);

        /** Drops the new state. */
        void abandon();

        void onFault(int link, Fault fault);
    }

    /** How a link failed. */
    enum Fault {
        FALSE_CHUNK,
        /** Also a true head, while this node lacks a link that proves it. */
        UNPROVEN_HEAD,
        STALL
    }

    /**
     * Where the node stands.
     *
     * @param firstSlot as the chain store gives it
     * @param stateIsCutOff whether no block that the chain can hold follows on the state
     * @param haltSlot the last slot that the node may execute
     */
    record Position(long firstSlot, long tip, boolean stateIsCutOff, long haltSlot) {
        long leastUsefulSlot() {
            return stateIsCutOff ? Math.max(1, firstSlot - 1) : tip + 1;
        }
    }

    private enum Phase {
        WATCHING,
        POLLING,
        OPENING,
        DOWNLOADING
    }

    private final Port port;
    private final Offers offers = new Offers();
    private final long tipAtStart;
    private final Set<Integer> askedForHead = new TreeSet<>();
    private Phase phase = Phase.WATCHING;
    private long phaseSince;
    private boolean isNew;
    private long tip;
    private long movedAt;
    private long askedAt;
    /** The snapshot that is being taken, or whose blocks are; else 0. */
    private long wanted;

    private @Nullable Download download;
    private long watchedBytes;

    SnapshotSync(Port port, boolean isNew, long now) {
        this.port = port;
        this.isNew = isNew;
        tipAtStart = port.position().tip();
        tip = tipAtStart;
        movedAt = now;
        askedAt = now;
    }

    void onLinkUp(int link) {
        offers.onLinkUp(link);
        port.send(link, new SnapshotMessage.Ask(wanted));
    }

    void onLinkDown(int link) {
        offers.onLinkDown(link);
        giveUpOn(link);
    }

    /** The link's answer cannot be read, or fails its proof. */
    void onFalseAnswer(int link, long now) {
        port.onFault(link, Fault.FALSE_CHUNK);
        offers.shun(link, now);
        giveUpOn(link);
    }

    void onMessage(int link, SnapshotMessage message, long now) {
        if (message instanceof SnapshotMessage.Offer offer) {
            if (offers.put(link, offer, now)
                    && download != null
                    && offer.snapshots().contains(wanted)) {
                download.add(link);
            }
        } else if (message instanceof SnapshotMessage.Head answer) {
            onHead(link, answer.head(), now);
        } else if (message instanceof SnapshotMessage.Chunk chunk && chunk.slot() == wanted && download != null) {
            onChunk(download, link, chunk.chunk(), now);
        } else if (message instanceof SnapshotMessage.Gone gone && gone.slot() == wanted) {
            offers.forget(link);
            giveUpOn(link);
        }
        onTime(now);
    }

    void onTime(long now) {
        Position position = port.position();
        if (position.tip() != tip) {
            tip = position.tip();
            movedAt = now;
        }
        switch (phase) {
            case WATCHING -> watch(position, now);
            case POLLING -> poll(position, now);
            case OPENING -> awaitHead(now);
            case DOWNLOADING -> drive(Objects.requireNonNull(download), position, now);
        }
        boolean curious = isNew || wanted > 0 || position.stateIsCutOff() || now - movedAt >= STUCK_NANOS;
        if (phase == Phase.POLLING ? now - askedAt >= POLL_ASK_NANOS : curious && now - askedAt >= ASK_NANOS) {
            askAll(now);
        }
    }

    private void watch(Position position, long now) {
        if (wanted > 0 && offers.isReached(wanted, tip, Shelf.STRETCH_SLOTS)) {
            wanted = 0;
        }
        if (choose(position, now) > 0) {
            wanted = 0;
            port.onSeeking(true);
            enter(Phase.POLLING, now);
        } else if (tip - tipAtStart > WORTH_SLOTS
                || (tip > tipAtStart
                        && offers.count() > 0
                        && offers.count() == offers.links().size())) {
            isNew = false;
        }
    }

    /** Returns the snapshot to take, or 0 if blocks will do or none is offered. */
    private long choose(Position position, long now) {
        long stuckFor = now - movedAt;
        long pruned = offers.prunedPast(tip);
        // One link that only claims to hold the blocks must not keep us waiting for good.
        boolean leftBehind = (pruned > 0 && (isNew || stuckFor >= STUCK_NANOS) && !offers.anyGoesOnFrom(tip))
                || (stuckFor >= LONG_STUCK_NANOS && 2 * pruned >= offers.count() && pruned > 0);
        if (leftBehind || position.stateIsCutOff()) {
            return offers.best(position.leastUsefulSlot(), position.haltSlot());
        }
        return isNew ? offers.best(tip + WORTH_SLOTS, position.haltSlot()) : 0;
    }

    /** Gives other links a moment to come up, and has all answer at about the same time, so that their offers meet. */
    private void poll(Position position, long now) {
        if (now - phaseSince < POLL_NANOS) {
            return;
        }
        wanted = choose(position, now);
        if (wanted == 0) {
            stopSeeking(now);
            return;
        }
        enter(Phase.OPENING, now);
        askAll(now);
        offers.offering(wanted).stream().limit(MOST_HEAD_REQUESTS).forEach(link -> {
            askedForHead.add(link);
            port.send(link, new SnapshotMessage.HeadRequest(wanted));
        });
    }

    private void onHead(int link, SnapshotHead head, long now) {
        if (phase != Phase.OPENING || head.slot() != wanted || !askedForHead.contains(link)) {
            return;
        }
        if (!port.isProven(head)) {
            // It stays among those asked: if no other head comes, it is shunned when the time is up.
            port.onFault(link, Fault.UNPROVEN_HEAD);
            return;
        }
        askedForHead.clear();
        Download begun = new Download(head);
        offers.offering(wanted).forEach(begun::add);
        download = begun;
        watchedBytes = 0;
        port.begin(head);
        enter(Phase.DOWNLOADING, now);
    }

    private void awaitHead(long now) {
        if (askedForHead.isEmpty() || now - phaseSince >= 2 * Download.STALL_NANOS) {
            askedForHead.forEach(link -> offers.shun(link, now));
            askedForHead.clear();
            stopSeeking(now);
        } else if (now - askedAt >= POLL_NANOS) {
            // The links that prove it may have come by now.
            askAll(now);
            askedForHead.forEach(link -> port.send(link, new SnapshotMessage.HeadRequest(wanted)));
        }
    }

    private void onChunk(Download from, int link, StateChunk chunk, long now) {
        switch (from.onChunk(link, chunk)) {
            case ACCEPTED -> {
                // Before the slow part, so that the links work meanwhile.
                order(from, now);
                watchedBytes += chunk.entries().stream()
                        .mapToLong(entry -> entry.key().length + entry.value().length)
                        .sum();
                port.add(link, chunk, from.progress());
            }
            case FALSE -> onFalseAnswer(link, now);
            case LATE -> {}
        }
    }

    private void drive(Download from, Position position, long now) {
        from.findStalls(now).forEach(link -> port.onFault(link, Fault.STALL));
        if (position.leastUsefulSlot() > wanted) {
            // Blocks have brought us there after all.
            abandon(now);
        } else if (from.isComplete()) {
            from.findSilent(now).forEach(link -> port.onFault(link, Fault.STALL));
            port.install(from.head());
            download = null;
            isNew = false;
            movedAt = now;
            enter(Phase.WATCHING, now);
            port.onSeeking(false);
        } else if (isHopeless(from, now)) {
            from.links().forEach(link -> offers.shun(link, now));
            abandon(now);
        } else {
            order(from, now);
        }
    }

    /** Tells whether the download's links have left, or deliver next to nothing while some other link could be tried. */
    private boolean isHopeless(Download from, long now) {
        if (watchedBytes >= LEAST_BYTES_PER_WATCH) {
            watchedBytes = 0;
            phaseSince = now;
        }
        long patience = from.hasLiveLink() ? WATCH_NANOS : 2 * Download.STALL_NANOS;
        return now - phaseSince >= patience
                && (from.links().isEmpty()
                        || offers.count() > offers.offering(wanted).size());
    }

    private void order(Download from, long now) {
        from.plan(now).forEach(order -> port.send(order.link(), order.request()));
    }

    private void giveUpOn(int link) {
        askedForHead.remove(link);
        if (download != null) {
            download.remove(link);
        }
    }

    private void abandon(long now) {
        download = null;
        port.abandon();
        stopSeeking(now);
    }

    private void stopSeeking(long now) {
        wanted = 0;
        enter(Phase.WATCHING, now);
        port.onSeeking(false);
    }

    private void enter(Phase next, long now) {
        phase = next;
        phaseSince = now;
    }

    private void askAll(long now) {
        askedAt = now;
        offers.links().forEach(link -> port.send(link, new SnapshotMessage.Ask(wanted)));
    }
}
