package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.KeyType;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.dqs.keys.SignedMessage;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.Transport;
import java.util.List;

/** Maps the kinds of message onto the key layer's types: a key's type is its kind's ordinal. */
public final class KeyLayout {
    /** Kind, the longest slot number, key index and hash. */
    private static final int MOST_STATEMENT_BYTES = 1 + 7 + 1 + Hash.BYTES;

    private static final byte[] NO_MESSAGE = {};

    private KeyLayout() {}

    /** Approval by reference pays only where it turns a signature into a preimage. */
    public static Parameters.Approvals approvals(Scheme scheme) {
        return scheme == Scheme.WOTS ? Parameters.Approvals.BY_REFERENCE : Parameters.Approvals.NAMED;
    }

    /** Returns a schedule that lacks only the leaders' slots, which no size depends on. */
    public static KeySchedule.Builder schedule(
            Hash network, Scheme scheme, int winternitz, int batchSlots, int maxSlices) {
        boolean byReference = approvals(scheme) == Parameters.Approvals.BY_REFERENCE;
        List<KeyType> types = Kind.ALL.stream()
                .map(kind -> typeOf(kind, byReference, maxSlices))
                .toList();
        return KeySchedule.builder(network.toBytes(), types)
                .scheme(scheme)
                .winternitz(winternitz)
                .slotsPerBatch(batchSlots);
    }

    static void requireFitInDatagram(Scheme scheme, int winternitz, int batchSlots) {
        KeySchedule schedule =
                schedule(Hash.ZERO, scheme, winternitz, batchSlots, 1).build();
        int longest = MOST_STATEMENT_BYTES + schedule.signatureBytes(Kind.NOTAR_FALLBACK.ordinal());
        if (longest > Transport.MAX_MESSAGE) {
            throw new IllegalArgumentException(
                    "with w=" + winternitz + " and key batches of " + batchSlots + " slots a vote takes up to "
                            + longest + " bytes, but a datagram of " + Transport.MAX_DATAGRAM + " bytes has room for "
                            + Transport.MAX_MESSAGE
                            + "; w=64, 128 and 256 fit with batches of up to 256 slots");
        }
    }

    public static KeyId keyOf(int validator, Statement statement) {
        return new KeyId(validator, statement.slot(), statement.kind().ordinal(), statement.index());
    }

    /** The key stands for the rest of the statement. */
    public static byte[] messageOf(Statement statement) {
        return statement.kind().namesHash() ? statement.hash().toBytes() : NO_MESSAGE;
    }

    public static SignedMessage toKeyLayer(Signed signed) {
        return new SignedMessage(
                keyOf(signed.signer(), signed.statement()), messageOf(signed.statement()), signed.signature());
    }

    private static KeyType typeOf(Kind kind, boolean byReference, int maxSlices) {
        return switch (kind) {
            case NOTAR -> KeyType.wots(1, KeyType.Subtree.GOOD_CASE);
            case FINAL, APPROVE_FINAL, APPROVE_FAST_FINAL -> KeyType.preimage(KeyType.Subtree.GOOD_CASE);
            case APPROVE_NOTAR_BY_REFERENCE ->
                new KeyType(byReference ? 1 : 0, KeyType.Kind.PREIMAGE, KeyType.Subtree.GOOD_CASE);
            case APPROVE_NOTAR -> KeyType.wots(1, byReference ? KeyType.Subtree.OTHER : KeyType.Subtree.GOOD_CASE);
            case NOTAR_FALLBACK, APPROVE_NOTAR_FALLBACK -> KeyType.wots(kind.allowance(), KeyType.Subtree.OTHER);
            case SKIP, SKIP_FALLBACK, APPROVE_SKIP -> KeyType.preimage(KeyType.Subtree.OTHER);
            case SLICE -> KeyType.wots(maxSlices, KeyType.Subtree.ASSIGNED);
        };
    }
}
