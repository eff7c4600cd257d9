package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A finality proof: the messages behind weak Notar and weak Final or FastFinal, for a block or a descendant of it. A
 * root proof also holds the approvals behind the block's own strong NotarFallback. Where certificates travel
 * whole, it holds those in place of the messages.
 *
 * @param epoch that of the run which certified; the block itself may be of an earlier one
 * @param header the block's own, which shows that it is not void. Version 1 proofs and root proofs have none.
 * @param headers from the certified descendant down to the block's child; empty if the block itself is certified
 */
public record FinalityProof(
        long epoch,
        BlockId block,
        @Nullable BlockHeader header,
        List<BlockHeader> headers,
        List<Attested> messages,
        List<SignedCertificate> certificates) {
    private static final int OF_MESSAGES = 1;

    /** Adds the certificates at the end. */
    private static final int OF_CERTIFICATES = 2;

    /** Has the epoch and any own header after the format, and then all of format 2. */
    private static final int OF_EPOCH = 3;

    private static final int MAX_CERTIFICATES = 8;
    private static final int MAX_HEADERS = 1 << 17;

    /** Makes a proof of votes and approvals. */
    public FinalityProof(BlockId block, List<BlockHeader> headers, List<Attested> messages) {
        this(block, headers, messages, List.of());
    }

    /** Makes a proof of epoch 0 without the block's own header. */
    public FinalityProof(
            BlockId block, List<BlockHeader> headers, List<Attested> messages, List<SignedCertificate> certificates) {
        this(0, block, null, headers, messages, certificates);
    }

    public static FinalityProof read(ByteReader in) {
        int format = Wire.requireVersion(in, OF_EPOCH, "proof");
        long epoch = format == OF_EPOCH ? in.slot() : 0;
        BlockHeader header = format == OF_EPOCH && in.flag() ? BlockHeader.read(in) : null;
        FinalityProof proof = new FinalityProof(
                epoch,
                BlockId.read(in),
                header,
                in.list(MAX_HEADERS, BlockHeader::read),
                Attested.readAll(in),
                format == OF_MESSAGES ? List.of() : in.list(MAX_CERTIFICATES, SignedCertificate::read));
        if (proof.format() != format) {
            throw new MalformedException("a proof of format " + format
                    + (format == OF_EPOCH ? " without an epoch or a header" : " without a certificate"));
        }
        return proof;
    }

    public void write(ByteWriter out) {
        out.u8(format());
        if (format() == OF_EPOCH) {
            out.varint(epoch).flag(header != null);
        }
        if (header != null) {
            header.write(out);
        }
        block.write(out);
        Attested.writeAll(messages, out.list(headers, BlockHeader::write));
        if (format() != OF_MESSAGES) {
            out.list(certificates, SignedCertificate::write);
        }
    }

    /** Returns what these signatures prove of a block, given the headers from the certified block down to its child. */
    public FinalityProof of(BlockHeader own, List<BlockHeader> descendants) {
        return new FinalityProof(epoch, own.id(), own, List.copyOf(descendants), messages, certificates);
    }

    /** Returns the proof of the {@link #certified} block alone, without what a root proof holds about its ancestor. */
    public FinalityProof ofCertified() {
        BlockId certified = certified();
        return new FinalityProof(
                epoch,
                certified,
                null,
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

    private int format() {
        if (epoch > 0 || header != null) {
            return OF_EPOCH;
        }
        return certificates.isEmpty() ? OF_MESSAGES : OF_CERTIFICATES;
    }

    @Override
    public String toString() {
        return "proof of " + block;
    }
}
