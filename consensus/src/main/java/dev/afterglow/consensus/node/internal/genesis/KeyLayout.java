package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.KeyType;
import dev.afterglow.dqs.keys.NonceForm;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.dqs.keys.SignedMessage;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;

/** Maps the kinds of message onto the key layer's types: a key's type is its kind's ordinal. */
public final class KeyLayout {
    /** Kind, the longest slot number, key index and hash. */
    private static final int MOST_STATEMENT_BYTES = 1 + 7 + 1 + Hash.BYTES;

    /** What a datagram has room for. Keys depend on it, so it must stay as it is even if datagrams grow. */
    static final int MOST_VOTE_BYTES = 1120;

    /** The smallest, since a slice's signature is coded into the slice and need not fit a datagram. */
    private static final int SLICE_WINTERNITZ = 16;

    private static final int LEAST_WINTERNITZ = 16;

    private static final byte[] NO_MESSAGE = {};

    private KeyLayout() {}

    /** Approval by reference pays only where it turns a signature into a preimage. */
    public static Parameters.Approvals approvals(Scheme scheme) {
        return scheme == Scheme.WOTS ? Parameters.Approvals.BY_REFERENCE : Parameters.Approvals.NAMED;
    }

    /** Returns a schedule for this version of genesis. It lacks only the leaders' slots, which no size depends on. */
    public static KeySchedule.Builder schedule(
            int version, Hash network, Scheme scheme, int winternitz, int batchSlots, int maxSlices) {
        boolean byReference = approvals(scheme) == Parameters.Approvals.BY_REFERENCE;
        List<KeyType> types = Kind.ALL.stream()
                .map(kind -> typeOf(kind, byReference, maxSlices))
                .toList();
        NonceForm nonceForm = version == 1 ? NonceForm.PUBLIC_COUNTER : NonceForm.SECRET;
        KeySchedule.Builder schedule = KeySchedule.builder(network.toBytes(), types, nonceForm)
                .scheme(scheme)
                .winternitz(winternitz)
                .slotsPerBatch(batchSlots);
        if (version > 1) {
            // Nearly all keys that carry a path are never used, so what counts is the cost of making them.
            int rarelyUsed = smallestThatFits(scheme, winternitz, batchSlots);
            for (int type = 0; type < types.size(); type++) {
                schedule.winternitz(
                        type,
                        switch (types.get(type).subtree()) {
                            case GOOD_CASE -> winternitz;
                            case OTHER -> rarelyUsed;
                            case ASSIGNED -> SLICE_WINTERNITZ;
                        });
            }
        }
        return schedule;
    }

    static void requireFitInDatagram(Scheme scheme, int winternitz, int batchSlots) {
        int longest = longestVote(scheme, winternitz, batchSlots);
        if (longest > MOST_VOTE_BYTES) {
            throw new IllegalArgumentException(
                    "with w=" + winternitz + " and key batches of " + batchSlots + " slots a vote takes up to "
                            + longest + " bytes, but a datagram has room for "
                            + MOST_VOTE_BYTES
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

    private static int smallestThatFits(Scheme scheme, int atMost, int batchSlots) {
        int w = LEAST_WINTERNITZ;
        while (w < atMost && longestVote(scheme, w, batchSlots) > MOST_VOTE_BYTES) {
            w *= 2;
        }
        return w;
    }

    /** Returns the length of a vote that carries a path, if its key has this w as every key has in version 1. */
    private static int longestVote(Scheme scheme, int w, int batchSlots) {
        KeySchedule uniform = schedule(1, Hash.ZERO, scheme, w, batchSlots, 1).build();
        return MOST_STATEMENT_BYTES + uniform.signatureBytes(Kind.NOTAR_FALLBACK.ordinal());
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
