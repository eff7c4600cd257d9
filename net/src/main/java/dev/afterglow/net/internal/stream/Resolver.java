package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportContext;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** Turns peers' host names into addresses, away from the event loop. */
public final class Resolver {
    private static final Executor THREADS =
            Executors.newCachedThreadPool(new DefaultThreadFactory("afterglow-dns", true));

    private Resolver() {}

    /** Answers on the node's loop, with an unresolved address if the name is unknown. */
    static void resolve(TransportContext context, int peer, Consumer<InetSocketAddress> answer) {
        Peer member = context.config().peers().get(peer);
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(member.host());
        if (literal != null) {
            answer.accept(new InetSocketAddress(literal, member.port()));
            return;
        }
        THREADS.execute(() -> {
            InetSocketAddress address = lookUp(member);
            context.onLoop(() -> answer.accept(address));
        });
    }

    public static InetSocketAddress lookUp(Peer member) {
        try {
            return new InetSocketAddress(InetAddress.getAllByName(member.host())[0], member.port());
        } catch (UnknownHostException e) {
            return InetSocketAddress.createUnresolved(member.host(), member.port());
        }
    }
}
