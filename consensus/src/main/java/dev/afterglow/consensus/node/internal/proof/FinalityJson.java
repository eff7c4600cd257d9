package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.List;

/** The JSON form of a finality proof. */
final class FinalityJson {
    static final String TYPE = "finality";

    private FinalityJson() {}

    static ObjectNode write(Claim.Final claim, Lists lists) {
        ObjectNode json = VotesJson.begin(TYPE, claim, claim.epoch())
                .put("slot", claim.block().slot())
                .put("hash", claim.block().hash().toString())
                .set("headers", lists.of(claim.headers(), FinalityJson::writeHeader));
        if (claim.certificates().isEmpty()) {
            VotesJson.writeMessages(claim.messages(), json);
        } else {
            json.set("certificates", CertificateJson.write(claim.certificates()));
        }
        Claim.Epoch epoch = claim.epoch();
        if (epoch != null) {
            CheckpointJson.writeEpoch(epoch, json, lists);
        }
        return json;
    }

    private static JsonNode writeHeader(BlockHeader header) {
        ObjectNode json = StrictJson.object()
                .put("slot", header.slot())
                .put("parentSlot", header.parent().slot())
                .put("parentHash", header.parent().hash().toString())
                .put("contentHash", header.contentHash().toString());
        Stamp stamp = header.stamp();
        return stamp == null ? json : json.put("epoch", stamp.epoch()).put("time", stamp.timeMillis());
    }

    static Claim.Final read(Field json, int version) {
        boolean whole =
                version == VotesJson.WITH_EPOCH && json.get("certificates").isPresent();
        Claim.Epoch epoch = VotesJson.readEpoch(
                json,
                version,
                whole
                        ? List.of("slot", "hash", "headers", "certificates")
                        : List.of("slot", "hash", "headers", "messages", "batchSignatures"));
        List<Attested> messages = whole ? List.of() : VotesJson.readMessages(json);
        List<BlockHeader> headers = json.get("headers").items().stream()
                .map(header -> readHeader(header, epoch != null))
                .toList();
        if (headers.isEmpty()) {
            throw json.get("headers").wrong("must begin with the block's own");
        }
        return new Claim.Final(
                json.get("network").hash(),
                epoch,
                new BlockId(json.get("slot").slot(), json.get("hash").hash()),
                headers,
                messages,
                whole ? CertificateJson.read(json.get("certificates")) : List.of());
    }

    private static BlockHeader readHeader(Field json, boolean mayBeStamped) {
        Stamp stamp = null;
        if (mayBeStamped && (json.get("epoch").isPresent() || json.get("time").isPresent())) {
            json.only("slot", "parentSlot", "parentHash", "contentHash", "epoch", "time");
            stamp = new Stamp(json.get("epoch").slot(), json.get("time").slot());
        } else {
            json.only("slot", "parentSlot", "parentHash", "contentHash");
        }
        return new BlockHeader(
                json.get("slot").slot(),
                new BlockId(
                        json.get("parentSlot").slot(), json.get("parentHash").hash()),
                json.get("contentHash").hash(),
                stamp);
    }
}
