package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.net.internal.Transport;
import java.util.List;

/** Puts the core's messages on the links. A frame that finds no link or no room is lost; the core asks or tells again. */
final class Sender {
    private final EpochWire wire;
    private final Transport transport;

    Sender(EpochWire wire, Transport transport) {
        this.wire = wire;
        this.transport = transport;
    }

    void send(Audience audience, int peer, Datagram datagram) {
        send(audience.epoch(), List.of(audience.linkOf(peer)), Membership.NONE, datagram);
    }

    void broadcast(Audience audience, int except, Datagram datagram) {
        send(audience.epoch(), audience.links(), audience.linkOf(except), datagram);
    }

    void stream(Audience audience, int peer, StreamMessage message) {
        int link = audience.linkOf(peer);
        if (link != Membership.NONE) {
            transport.sendFrame(link, wire.encode(audience.epoch(), message));
        }
    }

    void streamToAll(Audience audience, StreamMessage message) {
        byte[] frame = wire.encode(audience.epoch(), message);
        audience.links().forEach(link -> transport.sendFrame(link, frame));
    }

    private void send(long epoch, List<Integer> links, int except, Datagram datagram) {
        byte[] message = wire.encode(epoch, datagram);
        byte[] frame =
                message.length > Transport.MAX_MESSAGE ? wire.encode(epoch, StreamMessage.carrying(datagram)) : null;
        for (int link : links) {
            if (link == except || link == Membership.NONE) {
                continue;
            }
            if (frame != null) {
                transport.sendFrame(link, frame);
            } else if (datagram instanceof Shred) {
                transport.sendUnreliable(link, message);
            } else {
                transport.sendReliable(link, message);
            }
        }
    }
}
