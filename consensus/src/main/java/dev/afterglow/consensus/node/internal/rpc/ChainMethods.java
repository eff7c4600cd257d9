package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Proof;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.EvidenceLog;
import dev.afterglow.ledger.internal.store.Proofs;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods that read the committed chain. */
final class ChainMethods {
    private static final int MAX_EVIDENCE = 256;
    private static final int MAX_HEADERS = 1 << 17;

    private static final int HEADER_BYTES = 160;

    /** A stored proof is also held decoded, and in base64. */
    private static final int PROOF_COPIES = 4;

    /** There is no index by hash, so a search reads headers, and one call reads only so many. */
    private static final int SEARCHED_SLOTS = 10_000;

    private final Backend backend;
    private final Leaders leaders;
    private final ChainStore chain;

    /** Clients often ask for many transactions of one block, and reading it costs more than the rest. */
    private volatile @Nullable Block lastRead;

    ChainMethods(Backend backend, Leaders leaders) {
        this.leaders = leaders;
        this.backend = backend;
        this.chain = backend.node().chain();
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addQuick(
                "getSlot", List.of(), call -> LongNode.valueOf(chain.tip().slot()));
        dispatcher.addRead("getBlock", List.of("slot", "options"), this::block);
        dispatcher.addRead("getBlockByHash", List.of("hash", "options"), this::blockByHash);
        dispatcher.addRead("getLeader", List.of("slot"), this::leader);
        dispatcher.addRead("getFinalityProof", List.of("slot"), this::finalityProof);
        dispatcher.addRead("getEvidence", List.of("validator"), this::evidence);
        dispatcher.addRead("getStateHash", List.of("slot"), call -> {
            long slot = call.get("slot").slot();
            Hash hash = backend.executor().stateHash(slot);
            if (hash == null) backend.requireHeld(slot);
            return hash == null ? NullNode.instance : TextNode.valueOf(hash.toString());
        });
    }

    @Nullable
    Block committed(long slot) {
        Block block = lastRead;
        if (block == null || block.slot() != slot) {
            block = chain.committed(slot);
            lastRead = block;
        }
        return block;
    }

    private JsonNode block(Call call) {
        boolean full = call.options("full").get("full").flag();
        long slot = call.get("slot").slot();
        Block block = committed(slot);
        backend.requireHeld(slot);
        return toJson(block, full);
    }

    private JsonNode blockByHash(Call call) {
        Hash hash = call.get("hash").hash();
        Field options = call.options("full", "toSlot");
        boolean full = options.get("full").flag();
        long last = options.get("toSlot").isPresent()
                ? options.get("toSlot").slot()
                : chain.tip().slot();
        return chain.committedHeaders(last - SEARCHED_SLOTS + 1, last, SEARCHED_SLOTS).stream()
                .filter(header -> header.id().hash().equals(hash))
                .findAny()
                .map(header -> toJson(committed(header.slot()), full))
                .orElse(NullNode.instance);
    }

    private JsonNode leader(Call call) {
        long slot = call.get("slot").slot();
        long endSlot =
                backend.node().genesis().rules().endSlot(backend.node().epoch().number());
        NavigableMap<Long, BlockHeader> next = leaders.headersFrom(slot, 1);
        backend.requireHeld(slot);
        Integer leader = next.isEmpty() && slot > endSlot ? null : leaders.among(next, slot);
        return leader == null ? NullNode.instance : IntNode.valueOf(leader);
    }

    private JsonNode toJson(@Nullable Block block, boolean full) {
        if (block == null) return NullNode.instance;
        ObjectNode json = backend.describe(block.header())
                .put("parentHash", block.parent().hash().toString())
                .put("leader", leaders.of(block.header().epoch(), block.slot()));
        return json.set(
                "transactions", StrictJson.streamedList(block.transactions().size(), index -> {
                    String id = block.transactionId(index).toString();
                    return full
                            ? StrictJson.object()
                                    .put("id", id)
                                    .put(
                                            "data",
                                            StrictJson.base64(
                                                    block.transactions().get(index)))
                            : TextNode.valueOf(id);
                }));
    }

    private JsonNode finalityProof(Call call) {
        Field asked = call.get("slot");
        long slot = asked.isPresent() ? asked.slot() : chain.tip().slot();
        List<BlockHeader> own = chain.committedHeaders(slot, slot, 1);
        backend.requireHeld(slot);
        if (own.isEmpty()) {
            return NullNode.instance;
        }
        return ProofJson.streamed(
                slot == 0
                        ? new Claim.Final(chain.network(), own.get(0).id(), own, List.of(), List.of())
                        : linkToStoredProof(own.get(0).id(), call));
    }

    private Claim.Final linkToStoredProof(BlockId block, Call call) {
        Proofs.Finality stored = chain.proofs().finalityAtOrAfter(block.slot());
        if (stored == null) {
            throw new CallException(CallException.UNAVAILABLE, "this node holds no proof at or after this slot yet");
        }
        call.reserve((long) PROOF_COPIES * stored.proof().length
                + HEADER_BYTES * Math.min(MAX_HEADERS, stored.slot() - block.slot()));
        Proof proof = ByteReader.parse(stored.proof(), Proof::read);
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
            headers.addFirst(Objects.requireNonNull(chain.header(next), "a finalized block's ancestors are stored"));
            if (next.slot() <= block.slot()) {
                break;
            }
        }
        Proof finality = proof.ofCertified();
        return new Claim.Final(
                chain.network(), block, List.copyOf(headers), finality.messages(), finality.certificates());
    }

    private JsonNode evidence(Call call) {
        Field validator = call.get("validator");
        List<EvidenceLog.Entry> entries = validator.isPresent()
                ? chain.evidence().against((int) validator.whole(
                        0, backend.node().parameters().validators().size() - 1L))
                : chain.evidence().list(MAX_EVIDENCE);
        return StrictJson.streamedList(entries.size(), index -> {
            Evidence evidence = ByteReader.parse(entries.get(index).evidence(), Evidence::read);
            return ProofJson.write(
                    new Claim.Misbehaviour(chain.network(), evidence.validator(), evidence.slot(), evidence));
        });
    }
}
