package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The links that leave one host. What is added waits on them until the end of a flush. */
final class HostLinks {
    private final World world;
    private final int self;
    private final List<Link> all = new ArrayList<>();
    private final @Nullable Link[] byHost;

    HostLinks(World world, int self) {
        this.world = world;
        this.self = self;
        this.byHost = new Link[world.plan.size()];
    }

    void add(Link link) {
        all.add(link);
        byHost[link.to.number] = link;
    }

    @Nullable
    Link to(int host) {
        return host == Membership.NONE ? null : byHost[host];
    }

    void send(Audience audience, int peer, Datagram datagram) {
        sendTo(audience.linkOf(peer), carry(audience, new Event.Received(self, datagram)));
    }

    void broadcast(Audience audience, Datagram datagram, int except) {
        sendToAll(audience, new Event.Received(self, datagram), audience.linkOf(except));
    }

    void stream(Audience audience, int peer, StreamMessage message) {
        sendTo(audience.linkOf(peer), carry(audience, new Event.Streamed(self, message)));
    }

    void streamToAll(Audience audience, StreamMessage message) {
        sendToAll(audience, new Event.Streamed(self, message), Membership.NONE);
    }

    /** Sends what waits; a host that is about to crash gets it out on some links only. */
    void dispatch(boolean crashing) {
        for (int i = 0; i < all.size(); i++) {
            if (crashing && world.random.nextBoolean()) {
                all.get(i).discard();
            }
            all.get(i).dispatch();
        }
    }

    void discard() {
        all.forEach(Link::discard);
    }

    private Event.InEpoch carry(Audience audience, Event message) {
        return world.cryptography.carry(new Event.InEpoch(audience.epoch(), message));
    }

    private void sendToAll(Audience audience, Event message, int exceptHost) {
        Event.InEpoch carried = carry(audience, message);
        List<Integer> hosts = audience.links();
        for (int i = 0; i < hosts.size(); i++) {
            if (hosts.get(i) != exceptHost) {
                sendTo(hosts.get(i), carried);
            }
        }
    }

    private void sendTo(int host, Event.InEpoch message) {
        if (host == self || host == Membership.NONE) {
            throw new AssertionError("a message to itself: " + message);
        }
        Link link = byHost[host];
        if (link != null) {
            link.add(message);
        }
    }
}
