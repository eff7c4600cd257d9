package dev.afterglow.testnet.internal.sim;

import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.BitSet;
import java.util.function.ToIntFunction;

/** The bytes that a stand-in message would take with real signatures and coding, before the link adds its own. */
public final class WireSizes {
    private final ToIntFunction<Kind> signatureBytes;

    /** Takes the length of each kind's signature, with any Merkle path that travels in it. */
    public WireSizes(ToIntFunction<Kind> signatureBytes) {
        this.signatureBytes = signatureBytes;
    }

    /** Returns a certificate's length if its signature had this many bytes. */
    public static int of(SignedCertificate certificate, int signatureBytes) {
        int voters = bitmap(certificate.voters())
                + (certificate.type().fallbackVote() == null ? 0 : bitmap(certificate.fallbackVoters()));
        return 2
                + varint(certificate.slot())
                + (certificate.type().vote().namesHash() ? Hash.BYTES : 0)
                + voters
                + varint(signatureBytes)
                + signatureBytes;
    }

    /** Takes a vote, an approval or a shred. */
    public int of(Datagram datagram) {
        if (datagram instanceof Signed signed) {
            Kind kind = signed.kind();
            return 1
                    + varint(signed.slot())
                    + (kind.allowance() > 1 ? 1 : 0)
                    + (kind.namesHash() ? Hash.BYTES : 0)
                    + signatureBytes.applyAsInt(kind);
        }
        Shred shred = (Shred) datagram;
        int signature = signatureBytes.applyAsInt(Kind.SLICE);
        int slice = StandInCoder.sliceBytes(shred) - (1 + Long.BYTES) + varint(signature) + signature;
        return 2 + varint(shred.slot()) + varint(shred.slice()) + Shred.PATH_BYTES + ShredCoder.shredBytes(slice);
    }

    private static int bitmap(BitSet signers) {
        int bytes = (signers.length() + Byte.SIZE - 1) / Byte.SIZE;
        return varint(bytes) + bytes;
    }

    private static int varint(long value) {
        return (Long.SIZE - Long.numberOfLeadingZeros(value | 1) + 6) / 7;
    }
}
