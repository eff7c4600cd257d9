package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.DoubleSigning;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.EvidenceLog;
import dev.afterglow.ledger.internal.store.Proofs;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;

/** The methods that answer with what validators signed in one epoch: proofs of finality, and evidence. */
final class VoteProofMethods {
    private static final int MAX_EVIDENCE = 256;
    private static final int MAX_HEADERS = 1 << 17;

    private static final int HEADER_BYTES = 160;

    /** A stored proof is also held decoded, and in base64. */
    private static final int PROOF_COPIES = 4;

    private final Backend backend;
    private final ChainStore chain;
    private final ProofBasis basis;

    VoteProofMethods(Backend backend) {
        this.backend = backend;
        this.chain = backend.node().chain();
        this.basis = new ProofBasis(backend);
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addRead("getFinalityProof", List.of("slot", "options"), this::finalityProof);
        dispatcher.addRead("getEvidence", List.of("validator", "options"), this::evidence);
    }

    private JsonNode finalityProof(Call call) {
        Field options = call.options(ProofBasis.LINKS_AFTER);
        Field asked = call.get("slot");
        long slot = asked.isPresent() ? asked.slot() : chain.tip().slot();
        List<BlockHeader> own = chain.committedHeaders(slot, slot, 1);
        backend.requireHeld(slot);
        if (own.isEmpty()) {
            return NullNode.instance;
        }
        return ProofJson.streamed(
                slot == 0
                        ? new Claim.Final(
                                chain.network(),
                                basis.epochIfAny(0, options),
                                own.get(0).id(),
                                own,
                                List.of(),
                                List.of())
                        : linkToStoredProof(own.get(0).id(), call, options));
    }

    private Claim.Final linkToStoredProof(BlockId block, Call call, Field options) {
        Proofs.Finality stored = chain.proofs().finalityAtOrAfter(block.slot());
        if (stored == null) {
            throw new CallException(CallException.UNAVAILABLE, "this node holds no proof at or after this slot yet");
        }
        call.reserve((long) PROOF_COPIES * stored.proof().length
                + HEADER_BYTES * Math.min(MAX_HEADERS, stored.slot() - block.slot()));
        FinalityProof proof = ByteReader.parse(stored.proof(), FinalityProof::read);
        // Followed by parent, since the proof is stored a moment before the tip reaches its block.
        Deque<BlockHeader> headers = new ArrayDeque<>();
        proof.headers().forEach(headers::addFirst);
        for (BlockId next = proof.block(); ; next = headers.getFirst().parent()) {
            if (headers.size() >= MAX_HEADERS) {
                throw new CallException(
                        CallException.OVER_LIMIT,
                        "this node's nearest proof is for slot " + stored.slot()
                                + ", which is too far to link; ask another node");
            }
            BlockHeader header = chain.header(next);
            if (header == null) {
                backend.requireHeld(block.slot());
            }
            headers.addFirst(Objects.requireNonNull(header, "a finalized block's ancestors are stored"));
            if (next.slot() <= block.slot()) {
                break;
            }
        }
        FinalityProof finality = proof.ofCertified();
        return new Claim.Final(
                chain.network(),
                basis.epochIfAny(proof.epoch(), options),
                block,
                List.copyOf(headers),
                finality.messages(),
                finality.certificates());
    }

    private JsonNode evidence(Call call) {
        Field options = call.options("epoch", ProofBasis.LINKS_AFTER);
        Field validator = call.get("validator");
        boolean ofOneEpoch = validator.isPresent() || options.get("epoch").isPresent();
        long epoch = options.get("epoch").isPresent()
                ? options.get("epoch").slot()
                : backend.node().epoch().number();
        Roster set = backend.setOf(epoch);
        int number = validator.isPresent()
                ? (int) validator.whole(0, (set == null ? Roster.MOST_MEMBERS : set.size()) - 1L)
                : Roster.ABSENT;
        List<EvidenceLog.Entry> votes;
        if (validator.isPresent()) {
            votes = chain.evidence().against(epoch, number);
        } else {
            votes = ofOneEpoch
                    ? chain.evidence().inEpoch(epoch, MAX_EVIDENCE)
                    : chain.evidence().list(MAX_EVIDENCE);
        }
        List<DoubleSigning> checkpoints = backend.checkpoints().archive().evidence().stream()
                .filter(found -> !ofOneEpoch || found.epoch() == epoch)
                .filter(found -> number == Roster.ABSENT || found.validator() == number)
                .toList();
        return StrictJson.streamedList(
                votes.size() + checkpoints.size(),
                index -> ProofJson.streamed(
                        index < votes.size()
                                ? claim(votes.get(index), options)
                                : claim(checkpoints.get(index - votes.size()), options)));
    }

    private Claim claim(EvidenceLog.Entry entry, Field options) {
        Evidence evidence = ByteReader.parse(entry.evidence(), Evidence::read);
        return new Claim.Misbehaviour(
                chain.network(),
                basis.epochIfAny(evidence.epoch(), options),
                evidence.validator(),
                evidence.slot(),
                evidence,
                null);
    }

    private Claim claim(DoubleSigning evidence, Field options) {
        return new Claim.TwoCheckpoints(chain.network(), basis.epoch(evidence.epoch(), options), evidence, null);
    }
}
