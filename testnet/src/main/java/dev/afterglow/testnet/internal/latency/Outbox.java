package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.testnet.internal.cost.Packing;
import dev.afterglow.testnet.internal.cost.Schemes;
import dev.afterglow.testnet.internal.measure.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Collects what one node sends in one step, packs it as the transport would, and counts the bytes. */
final class Outbox {
    private final int self;
    private final Model world;
    private final ModelledNetwork network;
    private final Uplink uplink;

    private final List<Datagram> signed = new ArrayList<>();

    /** By the peer's place in the order of sending. */
    private final Map<Integer, List<Datagram>> shredsToRelays = new TreeMap<>();

    /** By the peer that is left out. */
    private final Map<Integer, List<Datagram>> shredsToAll = new TreeMap<>();

    /** Null if slices go out as the core sends them. */
    private final @Nullable HeldBlock held;

    private boolean empty = true;

    /** Streams' bytes are put down to the highest slot that the node has signed in. */
    private long votingSlot;

    Outbox(int self, Model world) {
        this.self = self;
        this.world = world;
        this.network = world.network();
        this.held = world.conditions().clock() == Clock.FIRST_BYTE ? new HeldBlock() : null;
        this.uplink =
                new Uplink(world.conditions().gbpsOf(self, world.parameters().validators()));
    }

    void send(int peer, Datagram shred) {
        if (!network.isRunning(peer)) {
            return;
        }
        int rank = world.parameters().validators().rankOf(peer);
        collectOwn(shredsToRelays, rank, shred);
    }

    void broadcast(Datagram datagram, int except) {
        if (!(datagram instanceof Shred)) {
            empty = false;
            signed.add(datagram);
        } else if (except == self) {
            collectOwn(shredsToAll, except, datagram);
        } else {
            collect(shredsToAll, except, datagram);
        }
    }

    /** This node's block for the slot is complete. */
    void onProposed(long slot) {
        if (held != null) {
            held.onProposed(slot);
        }
    }

    void stream(int peer, StreamMessage message, long now) {
        Uplink.Turn turn =
                network.isRunning(peer) ? uplink.sendStream(world.sizes().of(message), 1, now) : null;
        if (turn != null && isDelivered(message)) {
            network.stream(self, peer, message, turn.endOf(0));
            if (world.recorder().counts(votingSlot)) {
                world.recorder().sent(self, Traffic.OTHER, world.sizes().of(message));
            }
        }
    }

    void streamToAll(StreamMessage message, long now) {
        Uplink.Turn turn =
                network.peers() == 0 ? null : uplink.sendStream(world.sizes().of(message), network.peers(), now);
        if (turn != null && isDelivered(message)) {
            Arrays.stream(network.running)
                    .filter(peer -> peer != self)
                    .forEach(peer -> network.stream(self, peer, message, turn.endOf(network.position(self, peer))));
        }
    }

    /** Puts all that has been collected on the link. */
    void flush(long now) {
        flushCollected(now);
        if (held != null) {
            held.release(() -> flushCollected(now));
        }
    }

    /** Collects a shred of this node's own block. */
    private void collectOwn(Map<Integer, List<Datagram>> groups, int group, Datagram datagram) {
        if (held != null && datagram instanceof Shred shred) {
            held.hold(shred, () -> collect(groups, group, shred));
        } else {
            collect(groups, group, datagram);
        }
    }

    private void collect(Map<Integer, List<Datagram>> groups, int group, Datagram shred) {
        empty = false;
        groups.computeIfAbsent(group, unused -> new ArrayList<>()).add(shred);
    }

    private void flushCollected(long now) {
        if (empty) {
            return;
        }
        empty = true;
        flushSigned(now);
        shredsToRelays.forEach((rank, shreds) -> {
            int relay = world.parameters().validators().atRank(rank);
            queue(shreds, 1, now, (bundle, turn) -> network.send(bundle, relay, turn));
        });
        shredsToRelays.clear();
        shredsToAll.forEach((except, shreds) -> broadcastTogether(shreds, except, now));
        shredsToAll.clear();
    }

    /** Reports the bytes that are known only as totals. */
    void finish(long countedSlots) {
        double keyBytes = world.sizes().scheme.keys().bytes() * (double) countedSlots / Schemes.BATCH_SLOTS;
        world.recorder().sent(self, Traffic.KEYS, Math.round(keyBytes * network.peers()));
        world.recorder().sent(self, Traffic.ACKNOWLEDGEMENTS, Math.round(network.acknowledgements.finish(self)));
    }

    /** Votes go before anything that takes several datagrams, and so never wait behind a large certificate of this step. */
    private void flushSigned(long now) {
        Map<Boolean, List<Datagram>> byLength = signed.stream()
                .collect(Collectors.partitioningBy(message -> world.sizes().of(message) > Transport.MAX_MESSAGE));
        signed.clear();
        broadcastTogether(Objects.requireNonNull(byLength.get(false)), self, now);
        Objects.requireNonNull(byLength.get(true)).stream()
                .sorted(Comparator.comparing(message -> traffic(message) == Traffic.CERTIFICATES))
                .forEach(message -> broadcastTogether(List.of(message), self, now));
    }

    private void broadcastTogether(List<Datagram> messages, int except, long now) {
        int peers = network.peers() - (except != self && network.isRunning(except) ? 1 : 0);
        if (!messages.isEmpty()) {
            queue(messages, peers, now, (bundle, turn) -> {
                network.broadcast(bundle, except, turn);
                network.acknowledgements.onBroadcast(self, now);
            });
        }
    }

    private void queue(List<Datagram> messages, int peers, long now, BiConsumer<Bundle, Uplink.Turn> onQueued) {
        List<Event> events = new ArrayList<>(messages.size());
        List<QuorumWatch.Share> shares = new ArrayList<>(messages.size());
        boolean reliable = !(messages.get(0) instanceof Shred);
        boolean hasNotarVote = false;
        Packing packing = new Packing(reliable);
        for (Datagram message : messages) {
            packing.add(world.sizes().of(message));
            events.add(new Event.Received(self, message));
            if (message instanceof Signed vote) {
                QuorumWatch.Share share = network.watch(vote.slot()).share(vote);
                share.arriveAt(self);
                shares.add(share);
                votingSlot = Math.max(votingSlot, vote.slot());
                hasNotarVote |= vote.kind() == Kind.NOTAR;
            } else if (message instanceof SignedCertificate certificate) {
                shares.add(network.watch(certificate.slot()).share(certificate));
            }
        }
        if (peers == 0) {
            return;
        }
        Uplink.Turn turn = uplink.sendDatagrams(packing, peers, now);
        if (turn == null) {
            world.overflows().set(self);
            return;
        }
        world.recorder().datagram(packing.largestDatagram());
        boolean counted = count(messages, reliable, peers * (reliable ? network.links.sendsPerDatagram() : 1));
        onQueued.accept(
                new Bundle(
                        self,
                        List.copyOf(events),
                        List.copyOf(shares),
                        packing.datagrams(),
                        counted && reliable,
                        hasNotarVote),
                turn);
    }

    /** Each message is charged the bytes that it adds to those before it. Returns whether any is of a counted slot. */
    private boolean count(List<Datagram> messages, boolean reliable, double sends) {
        Packing packing = new Packing(reliable);
        boolean any = false;
        for (Datagram message : messages) {
            long before = packing.bytes();
            long added = packing.add(world.sizes().of(message)).bytes() - before;
            if (world.recorder().counts(message.slot())) {
                any = true;
                world.recorder().sent(self, traffic(message), Math.round(added * sends));
            }
        }
        return any;
    }

    private static Traffic traffic(Datagram message) {
        if (message instanceof SignedCertificate) {
            return Traffic.CERTIFICATES;
        }
        return message instanceof Signed ? Traffic.VOTES : Traffic.SHREDS;
    }

    /** A key batch takes its time on the link, but every node holds it already: it comes a hundred slots early. */
    private static boolean isDelivered(StreamMessage message) {
        return !(message instanceof StreamMessage.Batch);
    }
}
