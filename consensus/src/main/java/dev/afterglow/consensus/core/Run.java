package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.StreamMessage;

/** The replica of the run that this node votes in, addressed by link numbers. */
final class Run {
    final Replica replica;
    final Audience members;

    Run(Replica replica, Audience members) {
        this.replica = replica;
        this.members = members;
    }

    boolean has(int link) {
        return members.validatorOf(link) != Membership.NONE;
    }

    boolean admits(int link, int tag, int frameBytes) {
        return replica.admits(members.validatorOf(link), tag, frameBytes);
    }

    /** A member that enters the run is as a new link to it, and one that leaves is as a link that broke. */
    void setPresent(int link, boolean present) {
        int peer = members.validatorOf(link);
        if (peer != Membership.NONE) {
            replica.handle(present ? new Event.Connected(peer) : new Event.Disconnected(peer));
        }
    }

    /** Returns false if the link is no member's. A vote's signer is the link's other end, so it is renumbered too. */
    boolean receive(int link, Datagram datagram) {
        int peer = members.validatorOf(link);
        if (peer != Membership.NONE) {
            replica.onDatagram(
                    peer,
                    peer != link && datagram instanceof Signed vote
                            ? new Signed(peer, vote.statement(), vote.signature())
                            : datagram);
        }
        return peer != Membership.NONE;
    }

    void receive(int link, StreamMessage message) {
        replica.onStream(members.validatorOf(link), message);
    }
}
