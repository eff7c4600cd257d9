package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.KeyProof;
import dev.afterglow.ledger.internal.tree.ListTree;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The JSON form of the proofs that rest on a checkpoint, as docs/checkpoints.md describes it. */
final class CertifiedJson {
    static final String CHECKPOINT = "checkpoint";
    static final String STATE = "state";
    static final String RECEIPT = "receipt";
    static final int VERSION = 1;

    private static final List<String> SHARED = List.of("type", "version", "network", "checkpoint", "earlier", "links");
    private static final String SUCCEEDED = "succeeded";
    private static final String FAILED = "failed";
    private static final String LEFT = "left";
    private static final String RIGHT = "right";

    private CertifiedJson() {}

    static ObjectNode write(Claim.Certified claim, Lists lists) {
        return addBasis(claim, ProofJson.begin(CHECKPOINT, VERSION, claim), lists);
    }

    static ObjectNode write(Claim.Value claim, Lists lists) {
        byte[] value = claim.value();
        KeyProof.Other other = claim.path().other();
        ObjectNode json = ProofJson.begin(STATE, VERSION, claim)
                .put("key", StrictJson.base64(claim.key()))
                .put("value", value == null ? null : StrictJson.base64(value))
                .set("siblings", CheckpointJson.writeHashes(claim.path().siblings()));
        if (other == null) {
            json.putNull("other");
        } else {
            json.putObject("other")
                    .put("path", other.path().toString())
                    .put("valueHash", other.valueHash().toString());
        }
        return addBasis(claim.basis(), json, lists);
    }

    static ObjectNode write(Claim.Outcome claim, Lists lists) {
        Receipt receipt = claim.receipt();
        ObjectNode json =
                ProofJson.begin(RECEIPT, VERSION, claim).put("id", claim.id().toString());
        json.putObject("receipt")
                .put("slot", receipt.slot())
                .put("index", receipt.index())
                .put("status", receipt.succeeded() ? SUCCEEDED : FAILED)
                .put("spent", receipt.spent())
                .put("result", StrictJson.base64(receipt.result()))
                .set("events", Lists.BUILT.of(receipt.events(), CertifiedJson::writeEvent));
        json.set(
                "steps",
                Lists.BUILT.of(
                        claim.path().steps(),
                        step -> StrictJson.object()
                                .put("side", step.siblingIsLeft() ? LEFT : RIGHT)
                                .put("hash", step.sibling().toString())));
        return addBasis(claim.basis(), json, lists);
    }

    private static JsonNode writeEvent(Event event) {
        ObjectNode json = StrictJson.object().put("type", event.type());
        event.attributes().forEach(json.putObject("attributes")::put);
        return json;
    }

    private static ObjectNode addBasis(Claim.Certified basis, ObjectNode json, Lists lists) {
        json.set("checkpoint", CheckpointJson.write(basis.checkpoint()));
        json.set("earlier", lists.of(basis.earlier(), CheckpointJson::writeBody));
        return json.set("links", lists.of(basis.links(), CheckpointJson::write));
    }

    /** Reads a proof of a checkpoint from an object that may have these fields besides. */
    static Claim.Certified readBasis(Field json, String... besides) {
        json.only(Stream.concat(SHARED.stream(), Stream.of(besides)).toArray(String[]::new));
        Hash network = json.get("network").hash();
        return new Claim.Certified(
                network,
                CheckpointJson.readLinks(json.get("links"), network),
                CheckpointJson.read(json.get("checkpoint"), network),
                json.get("earlier").items().stream()
                        .map(body -> CheckpointJson.readBody(body, network))
                        .toList());
    }

    static Claim.Value readValue(Field json) {
        Claim.Certified basis = readBasis(json, "key", "value", "siblings", "other");
        Field value = json.get("value");
        Field other = json.get("other");
        KeyProof path = new KeyProof(
                CheckpointJson.readHashes(json.get("siblings")),
                other.value().isNull()
                        ? null
                        : new KeyProof.Other(
                                other.only("path", "valueHash").get("path").hash(),
                                other.get("valueHash").hash()));
        return new Claim.Value(basis, json.get("key").bytes(), value.value().isNull() ? null : value.bytes(), path);
    }

    static Claim.Outcome readOutcome(Field json) {
        Claim.Certified basis = readBasis(json, "id", "receipt", "steps");
        List<ListTree.Step> steps = json.get("steps").items().stream()
                .map(step -> new ListTree.Step(
                        isFirstOf(step.only("side", "hash").get("side"), LEFT, RIGHT),
                        step.get("hash").hash()))
                .toList();
        return new Claim.Outcome(
                basis, json.get("id").hash(), readReceipt(json.get("receipt")), new ListTree.Proof(steps));
    }

    private static Receipt readReceipt(Field json) {
        json.only("slot", "index", "status", "spent", "result", "events");
        boolean succeeded = isFirstOf(json.get("status"), SUCCEEDED, FAILED);
        Field spent = json.get("spent");
        // The hashed form has no way to say otherwise, so this would go unchecked.
        if (!spent.isPresent() || (succeeded && !spent.flag())) {
            throw spent.mustBe("true for a transaction that succeeded");
        }
        return new Receipt(
                json.get("slot").slot(),
                (int) json.get("index").whole(0, Integer.MAX_VALUE),
                succeeded,
                "",
                spent.flag(),
                json.get("result").bytes(),
                json.get("events").items().stream()
                        .map(CertifiedJson::readEvent)
                        .toList());
    }

    private static Event readEvent(Field json) {
        Field given = json.only("type", "attributes").get("attributes");
        if (!given.value().isObject()) {
            throw given.mustBe("an object");
        }
        Map<String, String> attributes = new HashMap<>();
        given.value()
                .fieldNames()
                .forEachRemaining(name -> attributes.put(name, given.get(name).text()));
        try {
            return new Event(json.get("type").text(), attributes);
        } catch (RefusedException e) {
            throw json.wrong("is no event: " + e.getMessage());
        }
    }

    private static boolean isFirstOf(Field json, String first, String second) {
        if (!json.text().equals(first) && !json.text().equals(second)) {
            throw json.mustBe(first + " or " + second);
        }
        return json.text().equals(first);
    }
}
