package dev.afterglow.net.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.LoopbackNetwork.Node;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.GuestLimits;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportSeam;
import dev.afterglow.net.internal.scaffold.RawPeer;
import dev.afterglow.net.internal.stream.GuestLinks;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Guests on a node's peer port: their seats, memory and rate. Member 0 is the source of all others. */
class GuestsTest {
    private static final int MIB = 1 << 20;
    private static final GuestLimits USUAL = GuestLimits.DEFAULT;

    /** A transport, with what it hears from guests and sources. */
    private record End(Node peers, Node heard, GuestLinks links) {
        Transport transport() {
            return peers.transport;
        }

        int onlyLink() {
            assertThat(transport().connectedLinks()).hasSize(1);
            return transport().connectedLinks().get(0);
        }
    }

    private final LoopbackNetwork network = new LoopbackNetwork(3);

    GuestsTest() throws IOException {}

    @AfterEach
    void close() {
        network.close();
    }

    private End start(int member, byte[] networkId, GuestLimits limits, TransportSeam seam) throws IOException {
        Node peers = network.bind(TransportConfig.of(
                        Links.NONE, networkId, LoopbackNetwork.seed(member), List.of(), network.address(member))
                .byIdentity()
                .withSeam(seam));
        Node heard = new Node(network.failures);
        heard.transport = peers.transport;
        GuestLinks links = peers.transport.openToGuests(limits, heard);
        peers.transport.start();
        if (member > 0) links.follow(List.of(network.address(0)));
        return new End(peers, heard, links);
    }

    private End source(GuestLimits limits) throws IOException {
        return start(0, LoopbackNetwork.NETWORK, limits, TransportSeam.NONE);
    }

    private End guest(int member, TransportSeam seam) throws IOException {
        return start(member, LoopbackNetwork.NETWORK, USUAL, seam);
    }

    private static RawPeer deaf() {
        RawPeer raw = new RawPeer();
        raw.setReading(false);
        return raw;
    }

    @Test
    void aGuestExchangesFramesAndBecomesAPeerAndAGuestAgain() throws IOException {
        End source = source(USUAL);
        End guest = guest(1, TransportSeam.NONE);
        network.await(() -> source.heard.connects.get() == 1 && guest.heard.connects.get() == 1);
        assertThat(source.onlyLink()).matches(Links::isGuest);
        assertThat(guest.onlyLink()).matches(Links::isSource);
        assertThat(guest.transport().sendFrame(guest.onlyLink(), new byte[] {72}))
                .isTrue();
        assertThat(source.transport().sendFrame(source.onlyLink(), new byte[3 * MIB]))
                .isTrue();
        network.await(() -> source.heard.frames.size() == 1 && guest.heard.frames.size() == 1);
        assertThat(guest.heard.frames.remove().bytes()).hasSize(3 * MIB);
        assertThat(source.peers.connects).hasValue(0);
        assertThat(source.transport().counters().connectedPeers()).isZero();

        source.transport().setPeers(network.peers.subList(0, 2));
        guest.transport().setPeers(network.peers.subList(0, 2));
        guest.links.follow(List.of());
        network.await(() -> source.peers.connects.get() == 1 && source.heard.disconnects.get() == 1);
        assertThat(source.onlyLink()).matches(Links::isPeer);

        source.transport().setPeers(network.peers.subList(0, 1));
        guest.links.follow(List.of(network.address(0)));
        network.await(() -> source.peers.disconnects.get() == 1 && source.heard.connects.get() == 2);
        assertThat(source.onlyLink()).matches(Links::isGuest);
    }

    @Test
    void aGuestThatNeverReadsLosesItsSeatToOneThatWasTurnedAway() throws IOException {
        End source = source(new GuestLimits(1, 8 * MIB, MIB, MIB, Duration.ofSeconds(1)));
        End idler = guest(1, deaf());
        network.await(() -> source.heard.connects.get() == 1);
        End reader = guest(2, TransportSeam.NONE);
        Counters counters = source.links.guestCounters();

        network.await(() -> counters.drops(TransportDrop.NOT_READING) > 0);
        idler.transport().close();
        network.await(() -> reader.heard.connects.get() > 0);
    }

    @Test
    void aGuestHearsThatThereIsNoSeatOrThatTheNetworkIsAnother() throws IOException {
        source(USUAL.withSeats(1));
        End stranger = start(1, new byte[32], USUAL, TransportSeam.NONE);
        network.await(() -> stranger.links.sourceCounters().drops(TransportDrop.WRONG_NETWORK) > 0);
        stranger.transport().close();
        assertThat(stranger.heard.connects).hasValue(0);

        End greedy = guest(2, TransportSeam.NONE);
        greedy.links.follow(List.of(
                network.address(0),
                InetSocketAddress.createUnresolved(
                        "127.0.0.1", network.address(0).getPort())));
        network.await(() -> greedy.heard.connects.get() == 1
                && greedy.links.sourceCounters().drops(TransportDrop.NO_SEAT) > 0);
    }

    @Test
    void unreadFramesCostTheirGuestItsLinkAndThePeersNothing() throws IOException {
        End source = source(new GuestLimits(2, 2 * MIB, 1024L * MIB, MIB, Duration.ofMinutes(5)));
        guest(1, deaf());
        network.await(() -> source.heard.connects.get() == 1);
        int hog = source.onlyLink();
        End reader = guest(2, TransportSeam.NONE);
        network.await(() -> source.heard.connects.get() == 2);

        network.await(
                () -> !source.transport().sendFrame(hog, new byte[MIB / 4]) && source.heard.disconnects.get() == 1);

        Counters counters = source.links.guestCounters();
        assertThat(counters.drops(TransportDrop.OVER_BUDGET)).isOne();
        assertThat(counters.memory().peak()).isLessThanOrEqualTo(2 * MIB);
        assertThat(source.transport().counters().memory().peak()).isLessThan(MIB);
        assertThat(reader.heard.disconnects).hasValue(0);
    }

    @Test
    void allGuestsShareOneRateInEachDirection() throws IOException {
        End source = source(new GuestLimits(2, 8 * MIB, 4 * MIB, 4 * MIB, Duration.ofMinutes(5)));
        List<End> guests = List.of(guest(1, TransportSeam.NONE), guest(2, TransportSeam.NONE));
        network.await(() -> source.heard.connects.get() == 2);
        Duration least = Duration.ofMillis(350);

        long start = NetClock.now();
        source.transport().connectedLinks().forEach(link -> source.transport().sendFrame(link, new byte[MIB / 2]));
        network.await(() -> guests.stream().allMatch(guest -> guest.heard.frames.size() == 1));
        source.transport().connectedLinks().forEach(link -> source.transport().sendFrame(link, new byte[MIB / 2]));
        network.await(() -> guests.stream().allMatch(guest -> guest.heard.frames.size() == 2));
        assertThat(Duration.ofNanos(NetClock.now() - start)).isGreaterThan(least);

        start = NetClock.now();
        guests.forEach(guest -> guest.transport().sendFrame(guest.onlyLink(), new byte[MIB]));
        network.await(() -> source.heard.frames.size() == 2);
        assertThat(Duration.ofNanos(NetClock.now() - start)).isGreaterThan(least);
    }
}
