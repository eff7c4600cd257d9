package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.List;

/**
 * A finality proof: the messages behind weak Notar and weak Final or FastFinal, for a block or a descendant of it. A
 * root proof also holds the approvals behind the block's own strong NotarFallback. Where certificates travel
 * whole, it holds those in place of the messages.
 *
 * @param headers from the certified descendant down to the block's child; empty if the block itself is certified
 */
public record Proof(
        BlockId block, List<BlockHeader> headers, List<Attested> messages, List<SignedCertificate> certificates) {
    private static final int OF_MESSAGES = 1;

    /** Adds the certificates at the end. */
    private static final int OF_CERTIFICATES = 2;

    private static final int MAX_CERTIFICATES = 8;
    private static final int MAX_HEADERS = 1 << 17;

    /** Makes a proof of votes and approvals. */
    public Proof(BlockId block, List<BlockHeader> headers, List<Attested> messages) {
        this(block, headers, messages, List.of());
    }

    public static Proof read(ByteReader in) {
        int version = Wire.requireVersion(in, OF_CERTIFICATES, "proof");
        Proof proof = new Proof(
                BlockId.read(in),
                in.list(MAX_HEADERS, BlockHeader::read),
                Attested.readAll(in),
                version == OF_CERTIFICATES ? in.list(MAX_CERTIFICATES, SignedCertificate::read) : List.of());
        if (version == OF_CERTIFICATES && proof.certificates.isEmpty()) {
            throw new MalformedException("a proof of format 2 without a certificate");
        }
        return proof;
    }

    public void write(ByteWriter out) {
        block.write(out.u8(certificates.isEmpty() ? OF_MESSAGES : OF_CERTIFICATES));
        Attested.writeAll(messages, out.list(headers, BlockHeader::write));
        if (!certificates.isEmpty()) {
            out.list(certificates, SignedCertificate::write);
        }
    }

    /** Returns the proof of the {@link #certified} block alone, without what a root proof holds about its ancestor. */
    public Proof ofCertified() {
        BlockId certified = certified();
        return new Proof(
                certified,
                List.of(),
                messages.stream()
                        .filter(attested -> attested.message().slot() == certified.slot())
                        .toList(),
                certificates.stream()
                        .filter(certificate -> certificate.slot() == certified.slot())
                        .toList());
    }

    /** Returns the block that the finalizing certificates are for. */
    public BlockId certified() {
        return headers.isEmpty() ? block : headers.get(0).id();
    }

    @Override
    public String toString() {
        return "proof of " + block;
    }
}
