package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.GuestLimits;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportListener;
import dev.afterglow.net.internal.scaffold.RawPeer;
import dev.afterglow.net.internal.stream.GuestLinks;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Costs its source what a follower does, and this machine far less. It runs the real {@link Follower} on a real link and
 * asks for checkpoints, but verifies no signature, and stores and executes nothing. Its logic runs on the link's thread.
 */
final class LightFollower implements TransportListener, Follower.Port, AutoCloseable {
    final AtomicInteger linksLost = new AtomicInteger();
    final AtomicInteger checkpoints = new AtomicInteger();
    final List<Throwable> failures = new CopyOnWriteArrayList<>();

    private final Genesis genesis;
    private final boolean reads;
    private final Transport transport;
    private final Follower follower;
    private volatile BlockHeader tip;

    /** One that does not read asks for the whole chain at every {@link #tick}. */
    LightFollower(Genesis genesis, InetSocketAddress source, boolean reads) throws IOException {
        this.genesis = genesis;
        this.reads = reads;
        tip = Block.genesis(genesis.networkId()).header();
        follower = new Follower(genesis.rules(), this);
        RawPeer seam = new RawPeer();
        seam.setReading(reads);
        transport = Transport.bind(
                TransportConfig.of(
                                Links.NONE,
                                genesis.networkId().toBytes(),
                                Identity.random().mlDsaSeed(),
                                List.of(),
                                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                        .byIdentity()
                        .withSeam(seam),
                this);
        GuestLinks links = transport.openToGuests(GuestLimits.DEFAULT, this);
        transport.start();
        links.follow(List.of(source));
    }

    boolean reads() {
        return reads;
    }

    boolean isSeated() {
        return !transport.connectedLinks().isEmpty();
    }

    /** Call it once a slot, which is about how often a node asks for news of checkpoints. */
    synchronized void tick() {
        follower.onTime(NetClock.now());
        for (int link : transport.connectedLinks()) {
            transport.sendFrame(link, new CheckpointFrame.AskNews(0, tip.slot()).toBytes());
            if (!reads) {
                send(link, new FollowMessage.ProofRequest(0));
            }
        }
    }

    @Override
    public synchronized void onConnected(int link) {
        follower.addSource(link);
    }

    @Override
    public synchronized void onDisconnected(int link) {
        follower.removeSource(link);
        linksLost.incrementAndGet();
    }

    @Override
    public synchronized void onFrame(int link, byte[] frame) {
        if (frame[0] == FollowMessage.HELD) {
            follower.onHeld(link, (FollowMessage.Held) FollowMessage.decode(frame), NetClock.now());
        } else if (frame[0] == FollowMessage.REPLY) {
            follower.onReply(link, (FollowMessage.Reply) FollowMessage.decode(frame), NetClock.now());
        } else if (frame[0] == CheckpointFrame.PROVEN) {
            checkpoints.incrementAndGet();
        }
    }

    @Override
    public void onMessage(int link, byte[] message) {
        failures.add(new AssertionError("a datagram reached a follower"));
    }

    @Override
    public void onFailure(Throwable cause) {
        failures.add(cause);
    }

    @Override
    public BlockHeader tip() {
        return tip;
    }

    @Override
    public ProofChecker checker(long epoch) {
        return new ProofChecker(genesis.parameters(epoch, genesis.roster()), messages -> -1);
    }

    @Override
    public void send(int link, FollowMessage message) {
        transport.sendFrame(link, message.encode());
    }

    @Override
    public void store(Block block) {
        if (genesis.rules().isCheckpoint(block.header())) {
            transport
                    .connectedLinks()
                    .forEach(link -> transport.sendFrame(link, new CheckpointFrame.AskProven(block.slot()).toBytes()));
        }
    }

    @Override
    public void commit(FinalityProof proof) {
        tip = Objects.requireNonNull(proof.header());
    }

    @Override
    public void onFault(int link, SourceFault fault, String detail) {
        failures.add(new AssertionError("left a correct source: " + detail));
    }

    @Override
    public void close() {
        transport.close();
    }
}
