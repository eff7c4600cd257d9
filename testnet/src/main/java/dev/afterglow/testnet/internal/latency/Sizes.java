package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.testnet.internal.cost.Aggregate;
import dev.afterglow.testnet.internal.cost.SchemeModel;
import dev.afterglow.testnet.internal.cost.Signature;
import dev.afterglow.testnet.internal.cost.Timing;
import dev.afterglow.testnet.internal.sim.WireSizes;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** The true sizes and CPU times of the stand-in messages, under one scheme in one network. */
final class Sizes {
    /** A stream message's framing and TLS record. */
    private static final int FRAME_BYTES = 32;

    final SchemeModel scheme;

    private final Signature[] signatures = new Signature[Kind.ALL.size()];
    private final WireSizes wire;
    private final int blockBytes;

    Sizes(SchemeModel scheme, int blockBytes) {
        this.scheme = scheme;
        this.blockBytes = blockBytes;
        Arrays.setAll(signatures, kind -> scheme.signature(Kind.ALL.get(kind)));
        this.wire = new WireSizes(kind -> signatures[kind.ordinal()].bytes());
    }

    /** Returns the scheme's certificates, which must travel whole. */
    Aggregate aggregate() {
        return Objects.requireNonNull(scheme.aggregate());
    }

    boolean checksVotesAsOne() {
        Aggregate aggregate = scheme.aggregate();
        return aggregate != null && aggregate.checksVotes();
    }

    Timing timing(Kind kind) {
        return signatures[kind.ordinal()].timing();
    }

    int of(Datagram datagram) {
        if (datagram instanceof SignedCertificate certificate) {
            return WireSizes.of(certificate, aggregate().signatureBytes(certificate.votes()));
        }
        int content = datagram instanceof Shred shred ? Filler.contentBytes(blockBytes, shred.slice()) : 0;
        return wire.of(datagram) + content / Shred.NEEDED;
    }

    /** Returns about how long the slice of this index is, with its signature. */
    int ofSlice(int index) {
        return Filler.contentBytes(blockBytes, index) + signatures[Kind.SLICE.ordinal()].bytes();
    }

    /** Counts the bulk of a stream message, and a fixed amount for the rest. */
    long of(StreamMessage message) {
        long bulk = 0;
        if (message instanceof StreamMessage.Batch) {
            bulk = scheme.keys().bytes();
        } else if (message instanceof StreamMessage.Blocks reply) {
            bulk = (long) reply.blocks().size() * blockBytes;
        } else if (message instanceof StreamMessage.Resend resend) {
            bulk = ofListed(resend.messages());
        } else if (message instanceof StreamMessage.Shortcut shortcut) {
            bulk = ofListed(shortcut.messages());
        } else if (message instanceof StreamMessage.Certified certified) {
            bulk = of(certified.certificate());
        } else if (message instanceof StreamMessage.Root root) {
            bulk = of(root.proof());
        } else if (message instanceof StreamMessage.RootPart part) {
            bulk = of(part.part());
        }
        return FRAME_BYTES + bulk;
    }

    private long of(FinalityProof proof) {
        return ofListed(proof.messages().stream().map(Attested::message).toList())
                + proof.certificates().stream().mapToLong(this::of).sum();
    }

    /** In a list, each message also has its signer and its signature's length. */
    private long ofListed(List<Signed> messages) {
        return messages.stream().mapToLong(message -> wire.of(message) + 3).sum();
    }
}
