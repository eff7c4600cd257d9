package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.driver.FrameOwner;
import dev.afterglow.consensus.node.internal.driver.Room;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.GuestLimits;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.PeerTable;
import dev.afterglow.net.internal.stream.GuestLinks;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.prometheus.client.Collector;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The room that follows the chain while this node does not vote, and serves it to those who follow this node. It runs a
 * {@link Follower}, a {@link Feed} and an {@link Itinerary} on one thread, which no vote waits for.
 */
public final class Following implements Room {

    private static final Logger LOG = LoggerFactory.getLogger(Following.class);

    private static final long BUSY_TICK_MILLIS = 100;
    private static final long IDLE_TICK_MILLIS = 500;
    private static final int CLOSE_SECONDS = 30;
    private static final int MOST_PEERS_FOLLOWED = 8;

    /** Replies are built at 64 MB/s at most, and 4,000 a second, so that asking cannot keep a core busy. */
    private static final long NANOS_PER_BYTE = 16;

    private static final long NANOS_PER_REPLY = 250_000;
    /** Lets a slot's small replies leave together. */
    private static final long BURST_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private static final int MOST_TRANSACTION_FRAME_BYTES = MempoolService.MOST_FRAME_BYTES;
    private static final int MOST_UNOPENED_KIB = 4 << 10;

    private static final int LINK_UP = -1;
    private static final int LINK_DOWN = -2;

    private final FollowSetup setup;
    private final Transport transport;
    private final GuestDoor door;
    private final GuestLinks guests;
    private final FollowMetrics metrics;
    private final FollowerPort port;
    private final Follower follower;
    private final Feed feed;
    private final Intake intake;
    private final Relay relay;
    private final Itinerary itinerary;
    private final Map<Integer, FrameOwner> frames;

    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, new DefaultThreadFactory("afterglow-follow", true), new ThreadPoolExecutor.DiscardPolicy());
    private final Inbox inbox = new Inbox();
    private final AtomicBoolean woken = new AtomicBoolean();
    private final Semaphore unopenedKib = new Semaphore(MOST_UNOPENED_KIB);
    /** The peers and sources that are up. */
    private final Set<Integer> links = new LinkedHashSet<>();

    private List<InetSocketAddress> dialled = List.of();
    private boolean follows;
    private boolean pacing;
    private long paidUntil;
    private volatile boolean paused;
    private volatile boolean watched;

    /** Opens the transport to guests, so it must not have started. */
    public Following(FollowSetup setup) {
        this.setup = setup;
        transport = setup.transport();
        frames = Map.of(
                FollowMessage.WATCH, this::onFrame,
                FollowMessage.HELD, this::onFrame,
                FollowMessage.PROOF_REQUEST, this::onFrame,
                FollowMessage.BLOCK_REQUEST, this::onFrame,
                FollowMessage.REPLY, new Replies(),
                FollowMessage.TRANSACTIONS, FrameOwner.upTo(MOST_TRANSACTION_FRAME_BYTES, this::onTransactions));
        door = new GuestDoor(setup.rooms(), frames, transport, this::onMalformed, setup.onFailure());
        guests = transport.openToGuests(GuestLimits.DEFAULT.withSeats(setup.seats()), door);
        metrics = new FollowMetrics(transport, guests);
        itinerary = new Itinerary(
                setup.told(),
                ThreadLocalRandom.current().nextInt(1 << 20),
                setup.chain().tip().slot(),
                now());
        port = new FollowerPort(setup, guests, metrics, this::onFollowed);
        follower = new Follower(setup.genesis().rules(), port);
        feed = new Feed(setup.chain(), transport::sendFrame, transport::queuedFrameBytes);
        intake = new Intake(setup.mempool()::submit);
        relay = new Relay(transport);
    }

    /** Takes no blocks while a snapshot is being fetched, and afterwards goes on from wherever the tip is. From any thread. */
    public void pause(boolean pause) {
        paused = pause;
        wake();
    }

    public Collector metrics() {
        return metrics;
    }

    @Override
    public Map<Integer, FrameOwner> frames() {
        return frames;
    }

    @Override
    public void start() {
        door.open();
        run(this::tick, 0);
    }

    @Override
    public void onLinkUp(int link) {
        if (!Links.isGuest(link)) {
            post(link, LINK_UP, () -> links.add(link));
        }
    }

    @Override
    public void onLinkDown(int link) {
        post(link, LINK_DOWN, () -> {
            links.remove(link);
            port.stopAwaiting(link);
            follower.removeSource(link);
            feed.onLinkDown(link);
        });
    }

    @Override
    public void onEpoch(EpochView epoch) {
        wake();
    }

    @Override
    public void onCommitted() {
        if (watched) {
            wake();
        }
    }

    /** A reply can be as long as any frame, so only one that was asked for is let in. */
    private final class Replies implements FrameOwner {
        @Override
        public int mostBytes() {
            return Transport.MAX_FRAME;
        }

        @Override
        public boolean admits(int link, int length) {
            return port.awaitsReply(link);
        }

        @Override
        public void onFrame(int link, byte[] frame) {
            port.stopAwaiting(link);
            Following.this.onFrame(link, frame);
        }
    }

    private void onFrame(int link, byte[] frame) {
        post(link, frame[0], () -> open(link, frame));
    }

    private void onTransactions(int link, byte[] frame) {
        int kib = 1 + frame.length / 1024;
        if (unopenedKib.tryAcquire(kib)) {
            run(
                    () -> {
                        unopenedKib.release(kib);
                        open(link, frame);
                    },
                    0);
        }
    }

    private void open(int link, byte[] frame) {
        FollowMessage message;
        try {
            message = FollowMessage.decode(frame);
        } catch (MalformedException e) {
            follower.onUnreadable(link, now());
            onMalformed(link);
            return;
        }
        if (message instanceof FollowMessage.Watch watch) {
            feed.onWatch(link, watch.on());
        } else if (message instanceof FollowMessage.Request request) {
            feed.onRequest(link, request);
        } else if (message instanceof FollowMessage.Held held) {
            follower.onHeld(link, held, now());
        } else if (message instanceof FollowMessage.Reply reply) {
            follower.onReply(link, reply, now());
        } else if (message instanceof FollowMessage.Transactions passed) {
            metrics.transactionsDropped.addAndGet(intake.offer(link, passed.transactions()));
        }
    }

    private void onMalformed(int link) {
        metrics.malformedFrames.incrementAndGet();
        if (!Links.isPeer(link)) {
            guests.dismiss(link, "it sent a frame that cannot be read");
        }
    }

    private void onFollowed(long slot) {
        itinerary.onFollowed(slot, now());
        setup.mempool().port().onReached(slot + 1);
    }

    private void tick() {
        step();
        run(this::tick, TimeUnit.MILLISECONDS.toNanos((follows || watched) ? BUSY_TICK_MILLIS : IDLE_TICK_MILLIS));
    }

    private void step() {
        inbox.takeAll().forEach(Runnable::run);
        plan();
        follow();
        watched = !feed.isIdle();
        feed.announce();
        serve();
    }

    private void plan() {
        if (paused) {
            itinerary.onBusy(now());
        }
        boolean votes = setup.epoch().get().self().isPresent();
        itinerary.onTime(votes, setup.chain().tip().slot(), now());
        if (follows != itinerary.follows()) {
            follows = !follows;
            LOG.debug(follows ? "Following the chain" : "No longer following the chain");
        }
        setup.mempool().forwardThrough(votes ? null : relay::passOn);
        List<InetSocketAddress> wanted =
                itinerary.addresses(links.stream().anyMatch(Links::isPeer), this::memberAddresses);
        if (!wanted.equals(dialled)) {
            dialled = wanted;
            guests.follow(wanted);
        }
    }

    /** The current set's, or all that are known once those have not helped. A peer that is linked needs no second link. */
    private List<InetSocketAddress> memberAddresses() {
        PeerTable table = transport.members();
        Roster roster = setup.epoch().get().roster();
        List<Peer> unlinked = table.others().stream()
                .filter(member -> member.port() > 0 && !links.contains(table.linkOf(member.publicKey())))
                .toList();
        List<Peer> current = unlinked.stream()
                .filter(member -> roster.numberOf(PublicIdentity.of(member.publicKey())) != Roster.ABSENT)
                .toList();
        return ((current.isEmpty() || itinerary.isStalled()) ? unlinked : current)
                .stream()
                        .map(member -> InetSocketAddress.createUnresolved(member.host(), member.port()))
                        .toList();
    }

    private void follow() {
        if (!follows || paused) {
            follower.stop();
            return;
        }
        int peers = 0;
        for (int link : links) {
            if (!port.shuns(link) && (!Links.isPeer(link) || itinerary.isStalled() || peers++ < MOST_PEERS_FOLLOWED)) {
                follower.addSource(link);
            }
        }
        follower.onTime(now());
        long tip = setup.chain().tip().slot();
        relay.choose(follower.sourcesAt(tip - Window.SLOTS), tip);
    }

    private void serve() {
        while (!pacing) {
            int bytes = feed.answerNext();
            if (bytes == 0) {
                return;
            }
            long now = now();
            paidUntil = Math.max(paidUntil, now) + NANOS_PER_REPLY + NANOS_PER_BYTE * bytes;
            pacing = paidUntil - now > BURST_NANOS;
            if (pacing) {
                run(
                        () -> {
                            pacing = false;
                            serve();
                        },
                        paidUntil - now);
            }
        }
    }

    private void post(int link, int kind, Runnable task) {
        inbox.put(link, kind, task);
        wake();
    }

    private void wake() {
        if (!woken.getAndSet(true)) {
            run(
                    () -> {
                        woken.set(false);
                        step();
                    },
                    0);
        }
    }

    private void run(Runnable task, long delayNanos) {
        Futures.ignore(thread.schedule(
                () -> {
                    try {
                        task.run();
                    } catch (RuntimeException | Error e) {
                        if (!thread.isShutdown()) {
                            setup.onFailure().accept(e);
                        }
                    }
                },
                delayNanos,
                TimeUnit.NANOSECONDS));
    }

    private static long now() {
        return NetClock.now();
    }

    @Override
    public void close() {
        thread.shutdownNow();
        try {
            thread.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
