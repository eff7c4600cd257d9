package dev.afterglow.net.internal.common;

import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a transport is made from. Start with {@link #of}.
 *
 * @param self this node's index in {@code peers}, or {@link Links#NONE} if it is no member
 * @param networkId 32 bytes that both ends of a link must share
 * @param identitySeed the 32-byte FIPS 204 seed of this node's ML-DSA-65 key
 * @param peers the first members, this node included if it is one; each one's link number is its index
 * @param bind where to listen, on UDP and TCP
 * @param sendOrder every member's number, in the order in which a flush serves them
 */
public record TransportConfig(
        int self,
        byte[] networkId,
        byte[] identitySeed,
        List<Peer> peers,
        InetSocketAddress bind,
        int[] sendOrder,
        MacKind mac,
        Membership membership,
        TransportSeam seam,
        PeerLimits limits,
        Io io) {
    public static final int NETWORK_ID_BYTES = 32;

    public TransportConfig {
        peers = List.copyOf(peers);
        int size = peers.size();
        require(size <= Links.PEER_RANGE, "a network has at most 65,536 members");
        require(self >= Links.NONE && self < size, "node " + self + " is not among the " + size + " members");
        require(networkId.length == NETWORK_ID_BYTES, "a network id has 32 bytes");
        require(identitySeed.length == 32, "an identity seed has 32 bytes");
        require(
                Arrays.equals(
                        Arrays.stream(sendOrder).sorted().toArray(),
                        IntStream.range(0, size).toArray()),
                "the send order must name every member once");
    }

    /** Fixed peers served in the order of their numbers, HMAC, no seam, default limits and the best I/O at hand. */
    public static TransportConfig of(
            int self, byte[] networkId, byte[] identitySeed, List<Peer> peers, InetSocketAddress bind) {
        int[] order = IntStream.range(0, peers.size()).toArray();
        return new TransportConfig(
                self,
                networkId,
                identitySeed,
                peers,
                bind,
                order,
                MacKind.HMAC_SHA_256,
                Membership.FIXED,
                TransportSeam.NONE,
                PeerLimits.of(peers.size()),
                Io.best());
    }

    public TransportConfig withSendOrder(int[] sendOrder) {
        return new TransportConfig(
                self, networkId, identitySeed, peers, bind, sendOrder, mac, membership, seam, limits, io);
    }

    public TransportConfig withMac(MacKind mac) {
        return new TransportConfig(
                self, networkId, identitySeed, peers, bind, sendOrder, mac, membership, seam, limits, io);
    }

    /** Peers that are known by identity and may change, as in version 2 networks. */
    public TransportConfig byIdentity() {
        return new TransportConfig(
                self, networkId, identitySeed, peers, bind, sendOrder, mac, Membership.BY_IDENTITY, seam, limits, io);
    }

    public TransportConfig withSeam(TransportSeam seam) {
        return new TransportConfig(
                self, networkId, identitySeed, peers, bind, sendOrder, mac, membership, seam, limits, io);
    }

    public TransportConfig withLimits(PeerLimits limits) {
        return new TransportConfig(
                self, networkId, identitySeed, peers, bind, sendOrder, mac, membership, seam, limits, io);
    }

    public TransportConfig withIo(Io io) {
        return new TransportConfig(
                self, networkId, identitySeed, peers, bind, sendOrder, mac, membership, seam, limits, io);
    }

    private static void require(boolean condition, String problem) {
        if (!condition) throw new IllegalArgumentException(problem);
    }
}
