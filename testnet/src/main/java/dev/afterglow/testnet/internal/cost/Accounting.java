package dev.afterglow.testnet.internal.cost;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.sim.WireSizes;
import java.util.BitSet;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Two ways to count what one node sends for one certificate in the good case: its vote, and its approval or the certificate. */
public enum Accounting {
    /** The DQS paper's: a 32-byte payload and a signature, to all n nodes. */
    PAPER {
        @Override
        PerPeer perPeer(SchemeModel scheme, int nodes) {
            boolean byReference = scheme.approvals() == Parameters.Approvals.BY_REFERENCE;
            int vote = PAYLOAD_BYTES + scheme.signature(Kind.NOTAR).bytes();
            Aggregate aggregate = scheme.aggregate();
            int approval = (byReference ? REFERENCE_BYTES : PAYLOAD_BYTES)
                    + (aggregate == null
                            ? scheme.signature(scheme.notarApproval()).bytes()
                            : aggregate.signatureBytes(nodes) + bitmapBytes(nodes));
            // The paper leaves out its own scheme's keys. Ours must win with them in.
            long keys = byReference ? 2L * scheme.keys().oneTimeKeyBytes() : 0;
            return new PerPeer(Math.max(vote, approval), keys + vote + approval);
        }

        @Override
        int peers(int nodes) {
            return nodes;
        }
    },

    /** Our encoder's: UDP payload with link headers, acknowledgements and the two keys' share of a batch, to n - 1 peers. */
    WIRE {
        @Override
        PerPeer perPeer(SchemeModel scheme, int nodes) {
            long vote = onWire(scheme, nodes, Kind.NOTAR);
            long approval = onWire(scheme, nodes, scheme.notarApproval());
            return new PerPeer(
                    Math.max(vote, approval), vote + approval + keyBytesPerSlot(scheme) * 2 / MESSAGES_PER_SLOT);
        }

        @Override
        int peers(int nodes) {
            return nodes - 1;
        }
    };

    /** The most nodes that can be costed, and the end of the search for a crossover. */
    public static final int MOST_NODES = 1_000_000;

    private static final int PAYLOAD_BYTES = 32;

    /** An approval by reference names only its type and slot. */
    private static final int REFERENCE_BYTES = 8;

    private static final int MESSAGES_PER_SLOT = 5;

    /** Slot numbers of this length last from the tenth day of a chain to its fourth year. */
    private static final long TYPICAL_SLOT = 10_000_000;

    record PerPeer(long largestMessage, double bytes) {}

    /** What one node sends for one certificate. */
    public record Cost(long maxMessageBytes, long bytesPerNode) {}

    abstract PerPeer perPeer(SchemeModel scheme, int nodes);

    abstract int peers(int nodes);

    public Cost of(SchemeModel scheme, int nodes) {
        PerPeer each = perPeer(scheme, nodes);
        return new Cost(each.largestMessage(), Math.round(each.bytes() * peers(nodes)));
    }

    /** Returns the least n from which a scheme sends fewer bytes than its rival, whose lead must only shrink with n. */
    public OptionalInt overtakes(SchemeModel scheme, SchemeModel rival) {
        IntPredicate cheaper =
                nodes -> perPeer(scheme, nodes).bytes() < perPeer(rival, nodes).bytes();
        if (!cheaper.test(MOST_NODES)) {
            return OptionalInt.empty();
        }
        int dearer = 0;
        int least = MOST_NODES;
        while (least - dearer > 1) {
            int middle = (dearer + least) / 2;
            if (cheaper.test(middle)) {
                least = middle;
            } else {
                dearer = middle;
            }
        }
        return OptionalInt.of(least);
    }

    /** Returns what a node sends each peer in a good slot: two votes, three approvals, and that slot's share of keys. */
    public static double slotBytesPerPeer(SchemeModel scheme, int nodes) {
        return onWire(scheme, nodes, Kind.NOTAR)
                + onWire(scheme, nodes, scheme.notarApproval(), Kind.FINAL)
                + onWire(scheme, nodes, Kind.APPROVE_FAST_FINAL)
                + onWire(scheme, nodes, Kind.APPROVE_FINAL)
                + keyBytesPerSlot(scheme);
    }

    private static double keyBytesPerSlot(SchemeModel scheme) {
        return scheme.keys().bytes() / (double) Schemes.BATCH_SLOTS;
    }

    /** Messages that leave together, with one acknowledgement riding along. */
    private static long onWire(SchemeModel scheme, int nodes, Kind... kinds) {
        Packing packing = new Packing(true);
        for (Kind kind : kinds) {
            packing.add(messageBytes(scheme, nodes, kind));
        }
        return packing.bytes() + Packing.ACKNOWLEDGEMENT_BYTES;
    }

    /** Where certificates travel whole, an approval's kind stands for its certificate, signed by all. */
    private static int messageBytes(SchemeModel scheme, int nodes, Kind kind) {
        Aggregate aggregate = scheme.aggregate();
        if (aggregate == null || kind.isVote()) {
            Signed unsigned = new Signed(0, new Statement(kind, TYPICAL_SLOT, 0, Hash.ZERO), new byte[0]);
            return Wire.encode(unsigned).length + scheme.signature(kind).bytes();
        }
        Certificate.Type type = Stream.of(Certificate.Type.values())
                .filter(candidate -> candidate.approval() == kind)
                .findFirst()
                .orElseThrow();
        BitSet all = new BitSet();
        all.set(0, nodes);
        return WireSizes.of(
                new SignedCertificate(type, TYPICAL_SLOT, Hash.ZERO, all, new BitSet(), new byte[0]),
                aggregate.signatureBytes(nodes));
    }

    private static int bitmapBytes(int nodes) {
        return (nodes + Byte.SIZE - 1) / Byte.SIZE;
    }
}
