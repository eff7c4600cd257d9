package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Block;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** What the things that peers send take in memory, rounded up, on a JVM with compressed references. */
public final class Footprint {
    /** Every shred counts as a full one that is alone under its root. */
    public static final int SHRED = Shred.PATH_BYTES + Shred.MAX_DATA_BYTES + 360;

    /** A held block's header, with its place in the maps. */
    public static final int HEADER = 400;

    /** The objects around a signature or a slice. */
    private static final int WRAPPING = 256;

    /** The objects of the two certificates that a new block hash opens, without their sets of validators. */
    private static final int CANDIDATE = 1400;

    /** The objects of a slot's tallies, and for each validator its cells in them. */
    private static final int SLOT = 4096;

    private static final int SLOT_PER_VALIDATOR = 100;

    /** The shortest transactions take this many times their bytes on the wire. */
    private static final int DECODED = 3;

    private Footprint() {}

    /** Counts each message that names a block as if it were the first to name it. */
    public static long of(Signed message, int validators) {
        return ofMessage(message.signature().length, message.kind().namesHash(), validators);
    }

    public static long of(SignedCertificate certificate, int validators) {
        return ofCertificate(certificate.signature().length, validators);
    }

    /** Returns what a datagram takes while nothing counts it yet. */
    public static long ofWaiting(Datagram datagram) {
        if (datagram instanceof Shred) {
            return SHRED;
        }
        return datagram instanceof Signed message
                ? (long) WRAPPING + message.signature().length
                : of((SignedCertificate) datagram, Signed.MAX_VALIDATORS);
    }

    public static long of(Slice slice) {
        return (long) WRAPPING + slice.content().length + slice.signature().length;
    }

    public static long of(Block block) {
        return HEADER
                + DECODED * (block.transactionBytes() + block.transactions().size());
    }

    /** Counts a batch signature that several messages share once. */
    public static long of(FinalityProof proof) {
        Set<byte[]> batchSignatures = Collections.newSetFromMap(new IdentityHashMap<>());
        long bytes = (long) HEADER * proof.headers().size();
        for (Attested attested : proof.messages()) {
            bytes += WRAPPING + attested.message().signature().length + attested.path().length;
            bytes += batchSignatures.add(attested.batchSignature()) ? attested.batchSignature().length : 0;
        }
        return bytes;
    }

    /** Returns what a slot's tallies take beside their messages. */
    public static long ofSlot(int validators) {
        return SLOT + (long) SLOT_PER_VALIDATOR * validators;
    }

    /** Counts the certificate's two sets of voters, and the tallies that its block opens. */
    static long ofCertificate(long signatureBytes, int validators) {
        return 2L * WRAPPING + signatureBytes + CANDIDATE + validators;
    }

    static long ofMessage(int signatureBytes, boolean namesHash, int validators) {
        return (long) WRAPPING + signatureBytes + (namesHash ? CANDIDATE + validators / 2 : 0);
    }
}
