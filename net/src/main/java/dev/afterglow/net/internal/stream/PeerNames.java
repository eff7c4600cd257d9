package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.security.Security;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns peers' host names into addresses, away from the event loop, and logs each change in what a name gives. */
public final class PeerNames {
    private static final Logger LOG = LoggerFactory.getLogger(PeerNames.class);
    private static final Executor THREADS =
            Executors.newCachedThreadPool(new DefaultThreadFactory("afterglow-dns", true));

    private final TransportContext context;
    /** By peer: the last answer, which is empty if the name was unknown. */
    private final Map<Integer, List<InetAddress>> answers = new HashMap<>();

    PeerNames(TransportContext context) {
        this.context = context;
    }

    /** The JVM reads these once, at its first look-up. */
    public static void disableJvmCache() {
        Security.setProperty("networkaddress.cache.ttl", "0");
        Security.setProperty("networkaddress.cache.negative.ttl", "0");
    }

    /** Answers on the node's loop, with null if the name is unknown. An IP address is answered at once. */
    void resolve(int peer, Peer member, Consumer<@Nullable InetSocketAddress> answer) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(member.host());
        if (literal != null) {
            answer.accept(new InetSocketAddress(literal, member.port()));
            return;
        }
        THREADS.execute(() -> {
            List<InetAddress> found = lookUp(member.host());
            context.onLoop(() -> {
                note(peer, member.host(), found);
                answer.accept(found.isEmpty() ? null : new InetSocketAddress(found.get(0), member.port()));
            });
        });
    }

    void forget(int peer) {
        answers.remove(peer);
    }

    /** As {@link #resolve}, for a caller that does its own logging. */
    void resolveQuietly(InetSocketAddress address, Consumer<@Nullable InetSocketAddress> answer) {
        THREADS.execute(() -> {
            List<InetAddress> found = lookUp(address.getHostString());
            context.onLoop(() ->
                    answer.accept(found.isEmpty() ? null : new InetSocketAddress(found.get(0), address.getPort())));
        });
    }

    private List<InetAddress> lookUp(String host) {
        try {
            return context.seam().lookUp(host);
        } catch (UnknownHostException e) {
            return List.of();
        }
    }

    private void note(int peer, String host, List<InetAddress> found) {
        List<InetAddress> before = answers.put(peer, found);
        if (found.isEmpty()) {
            context.counters().drop(TransportDrop.UNKNOWN_HOST);
            if (before == null || !before.isEmpty()) {
                LOG.warn("No link to peer {}: its name {} does not resolve. The node keeps trying.", peer, host);
            }
        } else if (before != null && before.isEmpty()) {
            LOG.info(
                    "The name {} of peer {} now resolves, to {}",
                    host,
                    peer,
                    found.get(0).getHostAddress());
        } else if (before != null && !found.contains(before.get(0))) {
            LOG.info(
                    "The name {} of peer {} has moved from {} to {}",
                    host,
                    peer,
                    before.get(0).getHostAddress(),
                    found.get(0).getHostAddress());
        }
    }
}
