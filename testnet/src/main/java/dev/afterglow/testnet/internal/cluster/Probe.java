package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.scaffold.DelayLine;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** Sits in one node, and turns what it does into sightings. */
final class Probe implements NodeObserver {
    private static final int HEADERS_AT_ONCE = 1_024;
    private static final int FRAME_PREFIX_BYTES = 4;
    private static final int MESSAGE_PREFIX_BYTES = 2;

    private final Node node;
    private final int number;
    private final Counters counters;
    private final Consumer<Sighting> out;
    private final Map<Sighting.Kind, Long> reported = new EnumMap<>(Sighting.Kind.class);

    /** A slot's bytes are those sent from the node's first vote in it until its first vote in a later one. */
    private long votingSlot;

    private long keyBatchBytes;
    private long certificateBytes;

    /** Of the votes and certificates that were too long for a datagram. */
    private long streamedBytes;

    /** Owned by the store's thread; the rest belongs to the consensus thread. */
    private long committedSlot;

    Probe(Node node, int number, Consumer<Sighting> out) {
        this.number = number;
        this.node = node;
        this.counters = node.transport().counters();
        this.out = out;
        committedSlot = node.chain().tip().slot();
    }

    @Override
    public void onEffect(Effect effect, long now) {
        if (effect instanceof Effect.Broadcast broadcast && !(broadcast.datagram() instanceof Shred)) {
            countBytes(broadcast.datagram());
        }
        if (effect instanceof Effect.Broadcast broadcast && broadcast.datagram() instanceof Signed message) {
            onSigned(message, now);
        } else if (effect instanceof Effect.Send send && send.datagram() instanceof Signed message) {
            onSigned(message, now);
        } else if (effect instanceof Effect.Proposed proposed) {
            reportStep(Sighting.Kind.PROPOSED, proposed.block().slot(), now);
        } else if (effect instanceof Effect.StoreBlock store) {
            onBlock(store.block(), now);
        } else if (effect instanceof Effect.Certified certified) {
            onCertified(certified.certificate(), certified.strength(), now);
        } else if (effect instanceof Effect.Finalized finalized) {
            report(kindOf(finalized.finality()), finalized.block(), now);
        } else if (effect instanceof Effect.ParentReady ready) {
            reportStep(Sighting.Kind.PARENT_READY, ready.slot(), now);
        } else if (effect instanceof Effect.StreamToAll stream && stream.message() instanceof StreamMessage.Batch) {
            keyBatchBytes +=
                    (long) counters.connectedPeers() * (FRAME_PREFIX_BYTES + Wire.encode(stream.message()).length);
        }
    }

    /** Only the stored chain shows which slots were passed over, and ancestors that were fetched late. */
    @Override
    public void onCommitted(BlockId tip) {
        long now = System.nanoTime();
        if (!node.epoch().roster().equals(node.genesis().roster())) report(Sighting.Kind.ANOTHER_SET, tip.slot(), now);
        // After a snapshot, the chain below it is not held.
        committedSlot = Math.max(committedSlot, node.chain().firstSlot() - 1);
        // A follower has no core to tell of the tip.
        long unreported = node.epoch().self().isPresent() ? tip.slot() - 1 : tip.slot();
        while (committedSlot < unreported) {
            for (BlockHeader header : node.chain().committedHeaders(committedSlot + 1, tip.slot(), HEADERS_AT_ONCE)) {
                while (++committedSlot < header.slot()) report(Sighting.Kind.SKIPPED, committedSlot, now);
                report(Sighting.Kind.ANCESTOR, header.id(), now);
            }
        }
        committedSlot = tip.slot();
    }

    /** Reports the counts of the slot being voted in. Other threads may call it once the node is closed. */
    void reportCounts() {
        reportGrowth(
                Sighting.Kind.VOTE_BYTES, counters.bytesSent(TrafficClass.RELIABLE) + streamedBytes - certificateBytes);
        reportGrowth(Sighting.Kind.CERTIFICATE_BYTES, certificateBytes);
        reportGrowth(Sighting.Kind.SHRED_BYTES, counters.bytesSent(TrafficClass.UNRELIABLE));
        reportGrowth(
                Sighting.Kind.OTHER_BYTES,
                counters.bytesSent(TrafficClass.STREAM)
                        + counters.bytesSent(TrafficClass.KEEP_ALIVE)
                        - keyBatchBytes
                        - streamedBytes);
        DelayLine.Lateness lateness =
                DelayLine.latenessOf(node.transport().config().seam());
        reportGrowth(Sighting.Kind.DELAYED, lateness.count());
        reportGrowth(Sighting.Kind.OVERDUE, lateness.overTenMillis());
        report(Sighting.Kind.LARGEST_DATAGRAM, votingSlot, counters.largestDatagram());
    }

    /** The transport tells only datagrams from streams. A datagram's own header stays with the votes. */
    private void countBytes(Datagram message) {
        int length = Wire.encode(message).length;
        boolean streamed = length > Transport.MAX_MESSAGE;
        long bytes = (long) counters.connectedPeers()
                * (streamed
                        ? FRAME_PREFIX_BYTES + Wire.encode(StreamMessage.carrying(message)).length
                        : MESSAGE_PREFIX_BYTES + length);
        if (streamed) streamedBytes += bytes;
        if (message instanceof SignedCertificate) certificateBytes += bytes;
    }

    private void onBlock(Block block, long now) {
        reportStep(Sighting.Kind.BLOCK, block.slot(), now);
        if (!block.transactions().isEmpty())
            report(Sighting.Kind.TRANSACTIONS, block.id(), block.transactions().size());
    }

    private void onSigned(Signed message, long now) {
        if (message.kind().isVote() && message.slot() > votingSlot) {
            reportCounts();
            votingSlot = message.slot();
        }
        if (message.kind() == Kind.NOTAR) reportStep(Sighting.Kind.VOTE, message.slot(), now);
    }

    private void onCertified(Certificate certificate, Strength strength, long now) {
        if (certificate.type() == Certificate.Type.NOTAR && strength == Strength.WEAK) {
            reportStep(Sighting.Kind.NOTAR, certificate.slot(), now);
        } else if (certificate.type() == Certificate.Type.NOTAR_FALLBACK && strength == Strength.STRONG) {
            reportStep(Sighting.Kind.STRONG, certificate.slot(), now);
        }
    }

    private static Sighting.Kind kindOf(Finality finality) {
        return switch (finality) {
            case FAST -> Sighting.Kind.FAST;
            case SLOW -> Sighting.Kind.SLOW;
            case ANCESTOR -> Sighting.Kind.ANCESTOR;
        };
    }

    /** A run goes on past its epoch's end until it hands over, and the next run uses those slots again. */
    private void reportStep(Sighting.Kind kind, long slot, long now) {
        if (slot <= node.genesis().rules().endSlot(node.epoch().number())) report(kind, slot, now);
    }

    private void reportGrowth(Sighting.Kind kind, long total) {
        long growth = total - Objects.requireNonNullElse(reported.put(kind, total), 0L);
        if (growth != 0) report(kind, votingSlot, growth);
    }

    private void report(Sighting.Kind kind, BlockId block, long value) {
        out.accept(new Sighting(number, kind, block.slot(), value, block.hash()));
    }

    private void report(Sighting.Kind kind, long slot, long value) {
        out.accept(new Sighting(number, kind, slot, value, Hash.ZERO));
    }
}
