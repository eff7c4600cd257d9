package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.Io;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.tls.Tls;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Listens on the node's TCP port, and bounds the connections that have yet to prove who they are. */
final class Acceptor extends ChannelInboundHandlerAdapter implements Handshake.Outcome {
    /** An honest handshake is over by this age, so an older one gives way to a newcomer. */
    private static final int STALE_TICKS = 10;

    private final TransportContext context;
    private final Consumer<Handshake.Result> authenticated;
    private final Channel channel;
    /** Oldest first. */
    private final Map<Handshake, InetAddress> pending = new LinkedHashMap<>();

    private @Nullable Tls tls;

    Acceptor(TransportContext context, Consumer<Handshake.Result> authenticated) {
        this.context = context;
        this.authenticated = authenticated;
        channel = context.config().io().newServerChannel();
    }

    void bind() throws IOException {
        channel.config().setOption(ChannelOption.SO_REUSEADDR, true);
        channel.pipeline().addLast(this);
        Io.bind(channel, context.loop(), "TCP", context.config().bind());
    }

    void start(Tls tls) {
        this.tls = tls;
        channel.config().setAutoRead(true);
    }

    void close() {
        pending.keySet().forEach(Handshake::abort);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        Channel accepted = (Channel) message;
        if (tls == null
                || context.listener().isMuted()
                || !(accepted.remoteAddress() instanceof InetSocketAddress remote)
                || !makeRoom(remote.getAddress())) {
            accepted.unsafe().closeForcibly();
            return;
        }
        Handshake handshake = new Handshake(context, tls, accepted, this);
        pending.put(handshake, remote.getAddress());
        context.memory().addHandshakes(1);
        handshake.accept();
    }

    /** Neither idle connections nor one busy address can keep a member out, and a rush of members still gets through. */
    private boolean makeRoom(InetAddress newcomer) {
        if (pending.size() < context.memory().mostHandshakes()) return true;
        context.counters().drop(TransportDrop.TOO_MANY_HANDSHAKES);
        Map<InetAddress, Integer> shares = new HashMap<>();
        for (InetAddress address : pending.values()) shares.merge(address, 1, Integer::sum);
        int newcomersShare = shares.getOrDefault(newcomer, 0) + 1;
        Optional<Handshake> victim = pending.entrySet().stream()
                .filter(entry -> entry.getKey().ageTicks() >= STALE_TICKS
                        || shares.getOrDefault(entry.getValue(), 0) > newcomersShare)
                .map(Map.Entry::getKey)
                .findFirst();
        victim.ifPresent(handshake -> {
            forget(handshake);
            handshake.abort();
        });
        return victim.isPresent();
    }

    private void forget(Handshake handshake) {
        if (pending.remove(handshake) != null) context.memory().addHandshakes(-1);
    }

    @Override
    public void succeeded(Handshake handshake, Handshake.Result result) {
        forget(handshake);
        authenticated.accept(result);
    }

    @Override
    public void failed(Handshake handshake, @Nullable Throwable cause) {
        forget(handshake);
        if (cause != null) context.counters().drop(TransportDrop.HANDSHAKE_FAILED);
    }

    /** Most likely out of file descriptors: trying again at once would spin. */
    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        LoggerFactory.getLogger(Acceptor.class).warn("Cannot accept connections: {}", cause.getMessage());
        channel.config().setAutoRead(false);
        Futures.ignore(context.after(NetClock.SECOND, () -> channel.config().setAutoRead(true)));
    }
}
