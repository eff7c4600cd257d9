package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import dev.afterglow.net.internal.tls.Tls;
import io.netty.channel.ChannelException;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps this node a guest at one address. On the guests' thread. */
final class Source implements Handshake.Outcome, GuestStream.Owner {
    private static final Logger LOG = LoggerFactory.getLogger(Source.class);

    private static final int LONGEST_REDIAL_TICKS = 10;
    /** For a source that answers but will not have us, since each try costs it a handshake. */
    private static final int LONGEST_REFUSED_TICKS = 50;

    private static final int SHUNNED_TICKS = 300;
    /** A connection that lasted this long resets the back-off. */
    private static final int STEADY_TICKS = 50;

    final InetSocketAddress address;

    private final GuestStream.Side side;
    private final GuestStream.Owner links;
    private final IntSupplier numbers;
    private final PeerNames names;
    private final byte[] ownKey;

    private @Nullable Handshake handshake;
    private @Nullable GuestStream stream;
    private boolean dialling;
    private boolean gone;
    private int backOff;
    private int ticksToDial;
    private int ticksUp;
    private String lastComplaint = "";

    Source(
            InetSocketAddress address,
            GuestStream.Side side,
            GuestStream.Owner links,
            IntSupplier numbers,
            byte[] ownKey) {
        this.ownKey = ownKey;
        this.address = address;
        this.side = side;
        this.links = links;
        this.numbers = numbers;
        names = new PeerNames(side.context());
    }

    @Nullable
    GuestStream stream() {
        return stream;
    }

    void tick(Tls tls) {
        if (stream != null) {
            if (++ticksUp == STEADY_TICKS) backOff = 0;
            stream.tick();
        } else if (!gone && !dialling && --ticksToDial <= 0 && Handshake.hasRoomToDial()) {
            dialling = true;
            names.resolveQuietly(address, found -> dial(found, tls));
        }
    }

    private void dial(@Nullable InetSocketAddress found, Tls tls) {
        if (found == null || gone) {
            retry(LONGEST_REFUSED_TICKS, "its name does not resolve");
            return;
        }
        try {
            handshake = new Handshake(
                    side.context(), tls, side.context().config().io().newStreamChannel(), this);
            handshake.dial(found, Tls.Role.GUEST);
        } catch (ChannelException e) {
            retry(LONGEST_REFUSED_TICKS, "no socket can be opened: " + e.getMessage());
        }
    }

    @Override
    public void succeeded(Handshake finished, Handshake.Result result) {
        // One list of addresses may serve all nodes, and then names each of them too.
        gone |= Arrays.equals(result.publicKey(), ownKey);
        if (gone || !result.isGuestLink()) {
            Handshake.closeAtOnce(result.channel());
            retry(LONGEST_REFUSED_TICKS, "it takes no followers, as in a version 1 network");
            return;
        }
        handshake = null;
        dialling = false;
        ticksUp = 0;
        stream = new GuestStream(side, this, numbers.getAsInt(), result);
        stream.start();
    }

    @Override
    public void failed(Handshake finished, @Nullable Throwable cause) {
        if (cause == null) {
            retry(LONGEST_REDIAL_TICKS, "it cannot be reached");
        } else {
            side.context().counters().drop(TransportDrop.HANDSHAKE_FAILED);
            retry(LONGEST_REFUSED_TICKS, "the TLS handshake fails, so this may not be a peer port");
        }
    }

    @Override
    public void greeted(GuestStream greeted) {
        lastComplaint = "";
        LOG.info("Following {}", this);
        links.greeted(greeted);
    }

    @Override
    public void ended(GuestStream old, @Nullable TransportDrop reason) {
        stream = null;
        if (reason == null) {
            retry(LONGEST_REFUSED_TICKS, "");
        } else {
            retry(
                    LONGEST_REFUSED_TICKS,
                    switch (reason) {
                        case NO_SEAT -> "all its seats for followers are taken";
                        case WRONG_NETWORK -> "it runs another network";
                        case VERSION -> "it speaks another wire version than " + DatagramFormat.VERSION;
                        case SILENT -> "it has fallen silent";
                        default -> "it breaks the format of the stream";
                    });
        }
        links.ended(old, reason);
    }

    /** Hangs up, and stays away for a good while. */
    void shun(String why) {
        LOG.warn("Leaving {} for a while: {}", this, why);
        if (stream != null) stream.end(null);
        ticksToDial = SHUNNED_TICKS;
    }

    void leave() {
        gone = true;
        if (handshake != null) handshake.abort();
        if (stream != null) stream.end(null);
    }

    private void retry(int longestTicks, String why) {
        dialling = false;
        handshake = null;
        backOff = Math.min(longestTicks, Math.max(1, 2 * backOff));
        ticksToDial = backOff;
        // A few failures are normal while nodes start and stop.
        if (gone || why.isEmpty() || why.equals(lastComplaint) || backOff < LONGEST_REDIAL_TICKS) return;
        lastComplaint = why;
        LOG.warn("Cannot follow {}: {}. The node keeps trying.", this, why);
    }

    @Override
    public String toString() {
        return address.getHostString() + ":" + address.getPort();
    }
}
