package dev.afterglow.net.internal.common;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Who the members are at one moment, each under its link number. Immutable.
 *
 * <p>New members take the numbers in turn, so that what is still addressed to one who has left reaches nobody else.
 */
public final class PeerTable {
    private final Membership membership;
    private final byte[] ownKey;
    /** In the order in which a flush serves them. */
    private final Map<Integer, Peer> members;

    private final Map<ByteBuffer, Integer> links = new HashMap<>();
    private final int self;
    private final int nextLink;

    private PeerTable(Membership membership, byte[] ownKey, Map<Integer, Peer> members, int self, int nextLink) {
        this.membership = membership;
        this.ownKey = ownKey;
        this.members = members;
        this.self = self;
        this.nextLink = nextLink;
        members.forEach((link, member) -> links.put(ByteBuffer.wrap(member.publicKey()), link));
    }

    /** The members that a transport starts with, numbered by their places in its list. */
    public static PeerTable of(TransportConfig config, byte[] ownKey) {
        Map<Integer, Peer> members = new LinkedHashMap<>();
        for (int link : config.sendOrder()) members.put(link, config.peers().get(link));
        return new PeerTable(config.membership(), ownKey, members, config.self(), members.size() % Links.PEER_RANGE);
    }

    /** Returns the table of these members, in which those who stay keep their numbers. */
    public PeerTable with(List<Peer> wanted) {
        if (wanted.size() + members.size() > Links.PEER_RANGE) {
            throw new IllegalArgumentException("there are too few link numbers for " + wanted.size() + " members");
        }
        if (wanted.stream()
                        .map(member -> ByteBuffer.wrap(member.publicKey()))
                        .distinct()
                        .count()
                < wanted.size()) {
            throw new IllegalArgumentException("the members repeat an identity");
        }
        Map<Integer, Peer> numbered = new LinkedHashMap<>();
        int next = nextLink;
        int own = Links.NONE;
        for (Peer member : wanted) {
            int link = linkOf(member.publicKey());
            while (link == Links.NONE) {
                if (!members.containsKey(next)) link = next;
                next = (next + 1) % Links.PEER_RANGE;
            }
            numbered.put(link, member);
            if (ByteBuffer.wrap(ownKey).equals(ByteBuffer.wrap(member.publicKey()))) own = link;
        }
        return new PeerTable(membership, ownKey, numbered, own, next);
    }

    /** This node's own number, or {@link Links#NONE} while it is no member. */
    public int self() {
        return self;
    }

    /** The number of an identity, or {@link Links#NONE} if it is no member. */
    public int linkOf(byte[] publicKey) {
        return links.getOrDefault(ByteBuffer.wrap(publicKey), Links.NONE);
    }

    /** The members to link with, in the order of serving. A node that is no member has none, as they would refuse it. */
    public Map<Integer, Peer> peers() {
        Map<Integer, Peer> others = new LinkedHashMap<>(self == Links.NONE ? Map.of() : members);
        others.remove(self);
        return others;
    }

    /** All members but this node, whether or not it is one. */
    public List<Peer> others() {
        return members.entrySet().stream()
                .filter(member -> member.getKey() != self)
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Tells whether this node dials a peer, or else waits for it. */
    public boolean dials(int link, Peer peer) {
        return membership == Membership.FIXED ? self > link : Membership.dials(ownKey, peer.publicKey());
    }
}
