package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.TransportDrop;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides which guests have a seat. On the guests' thread. */
final class Seats implements GuestStream.Owner {
    private final GuestStream.Side side;
    private final GuestStream.Owner links;
    private final int seats;
    /** Oldest first. */
    private final Map<GuestStream, InetAddress> seated = new LinkedHashMap<>();

    private long admitted;

    Seats(GuestStream.Side side, GuestStream.Owner links, int seats) {
        this.side = side;
        this.links = links;
        this.seats = seats;
    }

    void admit(Handshake.Result result) {
        if (!(result.channel().remoteAddress() instanceof InetSocketAddress remote) || !makeRoom(remote.getAddress())) {
            turnAway(result.channel());
            return;
        }
        GuestStream stream = new GuestStream(side, this, Links.guest(admitted++), result);
        seated.put(stream, remote.getAddress());
        stream.start();
    }

    /** Identities cost nothing, so it is by address that nobody keeps all the seats from others. */
    private boolean makeRoom(InetAddress newcomer) {
        if (seated.size() < seats) return true;
        Map<InetAddress, Integer> shares = new HashMap<>();
        for (InetAddress address : seated.values()) shares.merge(address, 1, Integer::sum);
        int most = shares.getOrDefault(newcomer, 0) + 2;
        GuestStream latestOfBusiest = null;
        for (Map.Entry<GuestStream, InetAddress> seat : seated.entrySet()) {
            int share = shares.getOrDefault(seat.getValue(), 0);
            if (share >= most) {
                most = share;
                latestOfBusiest = seat.getKey();
            }
        }
        if (latestOfBusiest != null) latestOfBusiest.end(TransportDrop.NO_SEAT);
        return latestOfBusiest != null;
    }

    private void turnAway(Channel channel) {
        side.context().counters().drop(TransportDrop.NO_SEAT);
        byte[] hello = Hello.encodeForGuest(side.context().config().networkId(), false);
        Futures.ignore(
                channel.writeAndFlush(Unpooled.buffer().writeInt(hello.length).writeBytes(hello)));
        Handshake.closeAtOnce(channel);
    }

    List<GuestStream> streams() {
        return List.copyOf(seated.keySet());
    }

    @Override
    public void greeted(GuestStream stream) {
        links.greeted(stream);
    }

    @Override
    public void ended(GuestStream stream, @Nullable TransportDrop reason) {
        seated.remove(stream);
        links.ended(stream, reason);
    }
}
