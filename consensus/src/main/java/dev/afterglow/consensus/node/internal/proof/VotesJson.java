package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What finality proofs and evidence share in JSON: votes and approvals, and the epoch in which they were signed. */
final class VotesJson {
    /** The version for a network of genesis version 1. */
    private static final int WITHOUT_EPOCH = 1;

    /** Adds the epoch, its set and the links. */
    static final int WITH_EPOCH = 2;

    private VotesJson() {}

    static ObjectNode begin(String type, Claim claim, Claim.@Nullable Epoch epoch) {
        return ProofJson.begin(type, epoch == null ? WITHOUT_EPOCH : WITH_EPOCH, claim);
    }

    /** Reads the epoch if this version has one, and refuses all other fields but these. */
    static Claim.@Nullable Epoch readEpoch(Field json, int version, List<String> fields) {
        List<String> known = new ArrayList<>(List.of("type", "version", "network"));
        known.addAll(fields);
        if (version == WITH_EPOCH) {
            known.addAll(List.of("epoch", "validators", "links"));
        }
        json.only(known.toArray(String[]::new));
        return version == WITH_EPOCH
                ? CheckpointJson.readEpoch(json, json.get("network").hash())
                : null;
    }

    static void writeMessages(List<Attested> messages, ObjectNode json) {
        ArrayNode list = json.putArray("messages");
        Map<String, Integer> batches = new LinkedHashMap<>();
        for (Attested attested : messages) {
            Statement statement = attested.message().statement();
            ObjectNode item = list.addObject()
                    .put("signer", attested.message().signer())
                    .put("kind", StrictJson.label(statement.kind()))
                    .put("slot", statement.slot())
                    .put("index", statement.index());
            if (statement.kind().namesHash()) {
                item.put("hash", statement.hash().toString());
            }
            item.put("signature", StrictJson.base64(attested.message().signature()))
                    .put("path", StrictJson.base64(attested.path()))
                    .put(
                            "batch",
                            batches.computeIfAbsent(
                                    StrictJson.base64(attested.batchSignature()), absent -> batches.size()));
        }
        batches.keySet().forEach(json.putArray("batchSignatures")::add);
    }

    static List<Attested> readMessages(Field json) {
        List<byte[]> batches =
                json.get("batchSignatures").items().stream().map(Field::bytes).toList();
        return json.get("messages").items().stream()
                .map(message -> readMessage(message, batches))
                .toList();
    }

    private static Attested readMessage(Field json, List<byte[]> batches) {
        json.only("signer", "kind", "slot", "index", "hash", "signature", "path", "batch");
        Kind kind = kind(json.get("kind"));
        Field hash = json.get("hash");
        if (!kind.namesHash() && hash.isPresent()) {
            throw hash.wrong("has no place in a message of this kind");
        }
        Statement statement = new Statement(
                kind,
                json.get("slot").slot(),
                (int) json.get("index").whole(0, kind.allowance() - 1L),
                kind.namesHash() ? hash.hash() : Hash.ZERO);
        Signed signed = new Signed(
                validator(json.get("signer")), statement, json.get("signature").bytes());
        return new Attested(signed, json.get("path").bytes(), batches.get((int)
                json.get("batch").whole(0, batches.size() - 1L)));
    }

    private static Kind kind(Field json) {
        String label = json.text();
        return Kind.ALL.stream()
                .filter(kind -> StrictJson.label(kind).equals(label))
                .findFirst()
                .orElseThrow(() -> json.mustBe("a kind of vote or approval, such as notar"));
    }

    static int validator(Field json) {
        return (int) json.whole(0, Integer.MAX_VALUE);
    }
}
