package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The parts of one root proof or handover that have come from one peer. Each part is a proof of the same block with some of the
 * messages; the first has the headers too.
 */
final class ProofParts {
    /** How long the asker waits for each part after the first. */
    static final double PATIENCE_DELTAS = 8;

    /** A correct proof has at most five. The limit keeps a peer from drawing the transfer out. */
    private static final int MOST_MESSAGES_PER_VALIDATOR = 6;

    final int peer;
    final BlockId block;

    final long epoch;

    private final Parameters parameters;
    private final int count;
    private final List<FinalityProof> parts = new ArrayList<>();
    private long bytes;

    /** Prepares for the parts that the first one announces, which must still be added. */
    ProofParts(Parameters parameters, int peer, StreamMessage.RootPart first) {
        this.parameters = parameters;
        this.epoch = first.part().epoch();
        this.peer = peer;
        this.block = first.part().block();
        this.count = first.count();
    }

    static List<FinalityProof> split(FinalityProof proof) {
        // By signer, so that a batch signature seldom travels twice.
        List<Attested> all = new ArrayList<>(proof.messages());
        all.sort(Comparator.comparingInt(attested -> attested.message().signer()));
        List<FinalityProof> parts = new ArrayList<>();
        for (int from = 0; from < all.size(); from += StreamMessage.MAX_SIGNED) {
            List<Attested> some = all.subList(from, Math.min(all.size(), from + StreamMessage.MAX_SIGNED));
            boolean first = from == 0;
            parts.add(new FinalityProof(
                    proof.epoch(),
                    proof.block(),
                    first ? proof.header() : null,
                    first ? proof.headers() : List.of(),
                    some,
                    List.of()));
        }
        return parts;
    }

    int nextIndex() {
        return parts.size();
    }

    boolean awaits(int sender, StreamMessage.RootPart part) {
        return sender == peer
                && part.index() == nextIndex()
                && part.part().block().equals(block);
    }

    /** Keeps the next part; false if the whole would be larger than any correct proof. */
    boolean add(FinalityProof part) {
        long more = Footprint.of(part);
        long mostMessages =
                (long) MOST_MESSAGES_PER_VALIDATOR * parameters.validators().size();
        if (bytes + more > new Bounds(parameters).rootProof()
                || (count - 1L) * StreamMessage.MAX_SIGNED >= mostMessages
                || !part.certificates().isEmpty()) {
            return false;
        }
        bytes += more;
        parts.add(part);
        return true;
    }

    boolean isComplete() {
        return parts.size() >= count;
    }

    FinalityProof join() {
        return new FinalityProof(
                epoch,
                block,
                parts.get(0).header(),
                parts.get(0).headers(),
                parts.stream().flatMap(part -> part.messages().stream()).toList(),
                List.of());
    }

    long bytes() {
        return bytes;
    }
}
