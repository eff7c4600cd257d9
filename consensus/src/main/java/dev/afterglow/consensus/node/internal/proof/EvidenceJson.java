package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The JSON form of evidence: two conflicting votes, or two checkpoints for one slot. */
final class EvidenceJson {
    static final String VOTES = "evidence";
    static final String CHECKPOINTS = "double-signing";

    private static final int CHECKPOINTS_VERSION = 1;
    private static final String COMPACT = "compact";

    private EvidenceJson() {}

    static ObjectNode write(Claim.Misbehaviour claim, Lists lists) {
        Claim.Epoch epoch = claim.epoch();
        ObjectNode json =
                VotesJson.begin(VOTES, claim, epoch).put("slot", claim.slot()).put("validator", claim.validator());
        VotesJson.writeMessages(
                List.of(claim.evidence().first(), claim.evidence().second()), json);
        if (epoch != null) {
            json.put(COMPACT, StrictJson.base64(CompactEvidence.of(claim.evidence())));
            CheckpointJson.writeEpoch(epoch, json, lists);
        }
        return json;
    }

    static ObjectNode write(Claim.TwoCheckpoints claim, Lists lists) {
        DoubleSigning evidence = claim.evidence();
        ObjectNode json = ProofJson.begin(CHECKPOINTS, CHECKPOINTS_VERSION, claim)
                .put("slot", evidence.slot())
                .put("validator", evidence.validator());
        json.putArray("checkpoints")
                .add(CheckpointJson.writeBody(evidence.first())
                        .put("signature", StrictJson.base64(evidence.firstSignature())))
                .add(CheckpointJson.writeBody(evidence.second())
                        .put("signature", StrictJson.base64(evidence.secondSignature())));
        json.put(COMPACT, StrictJson.base64(CompactEvidence.of(evidence)));
        CheckpointJson.writeEpoch(claim.epoch(), json, lists);
        return json;
    }

    static Claim.Misbehaviour readVotes(Field json, int version) {
        List<String> fields = new ArrayList<>(List.of("slot", "validator", "messages", "batchSignatures"));
        if (version == VotesJson.WITH_EPOCH) {
            fields.add(COMPACT);
        }
        Claim.Epoch epoch = VotesJson.readEpoch(json, version, fields);
        List<Attested> votes = VotesJson.readMessages(json);
        if (votes.size() != 2) {
            throw json.get("messages").mustBe("two votes");
        }
        return new Claim.Misbehaviour(
                json.get("network").hash(),
                epoch,
                VotesJson.validator(json.get("validator")),
                json.get("slot").slot(),
                new Evidence(epoch == null ? 0 : epoch.number(), votes.get(0), votes.get(1)),
                readCompact(json));
    }

    static Claim.TwoCheckpoints readCheckpoints(Field json) {
        json.only(
                "type",
                "version",
                "network",
                "slot",
                "validator",
                "checkpoints",
                COMPACT,
                "epoch",
                "validators",
                "links");
        Hash network = json.get("network").hash();
        Claim.Epoch epoch = CheckpointJson.readEpoch(json, network);
        List<Field> pair = json.get("checkpoints").items();
        if (pair.size() != 2) {
            throw json.get("checkpoints").mustBe("two checkpoints");
        }
        DoubleSigning evidence = new DoubleSigning(
                epoch.number(),
                CheckpointJson.readSigner(json.get("validator")),
                CheckpointJson.readBody(pair.get(0), network, "signature"),
                CheckpointJson.readSignature(pair.get(0).get("signature")),
                CheckpointJson.readBody(pair.get(1), network, "signature"),
                CheckpointJson.readSignature(pair.get(1).get("signature")));
        if (json.get("slot").slot() != evidence.slot()) {
            throw json.get("slot").mustBe("that of the checkpoints");
        }
        return new Claim.TwoCheckpoints(network, epoch, evidence, readCompact(json));
    }

    private static byte @Nullable [] readCompact(Field json) {
        return json.get(COMPACT).isPresent() ? json.get(COMPACT).bytes() : null;
    }
}
