package dev.afterglow.consensus.node.internal;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.mempool.MempoolLimits;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.consensus.node.internal.text.HostPort;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.net.internal.common.GuestLimits;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What an operator may change without changing the network. Peers' names are resolved at each connection.
 *
 * @param listen where to listen for peers, on UDP and TCP
 * @param peers where each validator of genesis is reached, in their order there; or none, if genesis says where
 * @param addresses by {@link Validator#id}, where a validator is reached in spite of what its set says
 * @param follow the peer ports of the nodes to take final blocks from, while this node does not vote
 * @param followerSeats how many followers this node serves at once
 * @param verifyThreads how many threads may verify votes; with more than one, all notar votes are verified on arrival
 * @param http the HTTP port, or null for none
 * @param applicationJar where the application that genesis names is, or null if it is on the class path
 * @param minSlot after this long a leader with transactions may end its block early; zero if it never may
 * @param haltSlot the last slot whose block is executed
 * @param history how much of the chain to keep, and where to begin
 */
public record NodeConfig(
        InetSocketAddress listen,
        List<InetSocketAddress> peers,
        Map<String, InetSocketAddress> addresses,
        List<InetSocketAddress> follow,
        int followerSeats,
        int verifyThreads,
        @Nullable HttpSettings http,
        MempoolLimits mempool,
        @Nullable Path applicationJar,
        Duration minSlot,
        long haltSlot,
        History history) {
    public static final int DEFAULT_FOLLOWER_SEATS = GuestLimits.DEFAULT.seats();

    public NodeConfig {
        peers = List.copyOf(peers);
        addresses = Map.copyOf(addresses);
        follow = List.copyOf(follow);
    }

    /** Makes the settings of a node without an HTTP port. */
    public NodeConfig(InetSocketAddress listen, List<InetSocketAddress> peers, int verifyThreads) {
        this(
                listen,
                peers,
                Map.of(),
                List.of(),
                DEFAULT_FOLLOWER_SEATS,
                verifyThreads,
                null,
                MempoolLimits.DEFAULT,
                null,
                Duration.ZERO,
                Long.MAX_VALUE,
                History.DEFAULT);
    }

    /**
     * Returns where to dial a member of any set, if that is known. An entry of {@link #peers} that only repeats genesis
     * overrides nothing, so that a validator can move by a change of set.
     */
    public Optional<InetSocketAddress> addressOf(Validator member, Genesis genesis) {
        InetSocketAddress override = addresses.get(member.id());
        if (override != null) {
            return Optional.of(override);
        }
        int number = peers.isEmpty() ? Roster.ABSENT : genesis.roster().numberOf(member.identity());
        if (number == Roster.ABSENT) {
            return HostPort.parse(member.address());
        }
        InetSocketAddress listed = peers.get(number);
        boolean repeatsGenesis = HostPort.format(listed)
                .equals(genesis.roster().members().get(number).address());
        return HostPort.parse(repeatsGenesis ? member.address() : "").or(() -> Optional.of(listed));
    }

    public NodeConfig withListen(InetSocketAddress address) {
        return with(draft -> draft.listen = address);
    }

    public NodeConfig withPeers(List<InetSocketAddress> inOrder) {
        return with(draft -> draft.peers = inOrder);
    }

    public NodeConfig withAddresses(Map<String, InetSocketAddress> byId) {
        return with(draft -> draft.addresses = byId);
    }

    public NodeConfig withFollow(List<InetSocketAddress> sources) {
        return with(draft -> draft.follow = sources);
    }

    public NodeConfig withFollowerSeats(int seats) {
        return with(draft -> draft.followerSeats = seats);
    }

    public NodeConfig withVerifyThreads(int threads) {
        return with(draft -> draft.verifyThreads = threads);
    }

    public NodeConfig withHttp(@Nullable HttpSettings settings) {
        return with(draft -> draft.http = settings);
    }

    public NodeConfig withMempool(MempoolLimits limits) {
        return with(draft -> draft.mempool = limits);
    }

    public NodeConfig withApplicationJar(@Nullable Path jar) {
        return with(draft -> draft.applicationJar = jar);
    }

    public NodeConfig withMinSlot(Duration time) {
        return with(draft -> draft.minSlot = time);
    }

    public NodeConfig withHaltSlot(long slot) {
        return with(draft -> draft.haltSlot = slot);
    }

    public NodeConfig withHistory(History wanted) {
        return with(draft -> draft.history = wanted);
    }

    /** On two cores the second is better left to the disk, keys and transactions. */
    public static int defaultVerifyThreads() {
        int cores = Runtime.getRuntime().availableProcessors();
        return cores <= 2 ? 1 : cores;
    }

    private NodeConfig with(Consumer<Draft> change) {
        Draft draft = new Draft(this);
        change.accept(draft);
        return draft.toConfig();
    }

    /** A copy that can be changed, so that no method but its own has to list every setting. */
    private static final class Draft {
        InetSocketAddress listen;
        List<InetSocketAddress> peers;
        Map<String, InetSocketAddress> addresses;
        List<InetSocketAddress> follow;
        int followerSeats;
        int verifyThreads;

        @Nullable
        HttpSettings http;

        MempoolLimits mempool;

        @Nullable
        Path applicationJar;

        Duration minSlot;
        long haltSlot;
        History history;

        Draft(NodeConfig from) {
            listen = from.listen;
            peers = from.peers;
            addresses = from.addresses;
            follow = from.follow;
            followerSeats = from.followerSeats;
            verifyThreads = from.verifyThreads;
            http = from.http;
            mempool = from.mempool;
            applicationJar = from.applicationJar;
            minSlot = from.minSlot;
            haltSlot = from.haltSlot;
            history = from.history;
        }

        NodeConfig toConfig() {
            return new NodeConfig(
                    listen,
                    peers,
                    addresses,
                    follow,
                    followerSeats,
                    verifyThreads,
                    http,
                    mempool,
                    applicationJar,
                    minSlot,
                    haltSlot,
                    history);
        }
    }
}
