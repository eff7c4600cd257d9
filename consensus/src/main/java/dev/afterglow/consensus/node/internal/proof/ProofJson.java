package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.io.IOException;
import java.io.Reader;
import java.util.List;

/** The JSON form of every proof, as docs/rpc.md and docs/checkpoints.md describe it. */
public final class ProofJson {
    private ProofJson() {}

    public static ObjectNode write(Claim claim) {
        return write(claim, Lists.BUILT);
    }

    /** As {@link #write}, but only to be turned into text: the lists that may be very long get no tree. */
    public static JsonNode streamed(Claim claim) {
        return write(claim, Lists.STREAMED);
    }

    private static ObjectNode write(Claim claim, Lists lists) {
        if (claim instanceof Claim.Final finality) {
            return FinalityJson.write(finality, lists);
        } else if (claim instanceof Claim.Misbehaviour votes) {
            return EvidenceJson.write(votes, lists);
        } else if (claim instanceof Claim.TwoCheckpoints checkpoints) {
            return EvidenceJson.write(checkpoints, lists);
        } else if (claim instanceof Claim.Value value) {
            return CertifiedJson.write(value, lists);
        } else if (claim instanceof Claim.Outcome outcome) {
            return CertifiedJson.write(outcome, lists);
        }
        return CertifiedJson.write((Claim.Certified) claim, lists);
    }

    /** Returns the fields with which every proof begins. */
    static ObjectNode begin(String type, int version, Claim claim) {
        return StrictJson.object()
                .put("type", type)
                .put("version", version)
                .put("network", claim.network().toString());
    }

    /**
     * Reads a proof, a piece of evidence or a list of them, bare or inside a JSON-RPC reply.
     *
     * @throws MalformedException that names the field and what is wrong with it
     */
    public static List<Claim> read(JsonNode json) {
        Field content = new Field("", json);
        try {
            if (json.has("error")) {
                throw new MalformedException("this is a JSON-RPC error, not a proof: "
                        + json.path("error").path("message").asText());
            }
            if (json.has("jsonrpc") || json.has("result")) {
                content = content.only("jsonrpc", "id", "result").get("result");
            }
            if (content.value().isNull()) {
                throw new MalformedException("the result is null, not a proof; that slot was skipped or not final yet");
            }
            if (!content.value().isContainerNode() || content.value().isEmpty()) {
                throw new MalformedException("it holds no proof and no evidence");
            }
            return (content.value().isArray() ? content.items() : List.of(content))
                    .stream().map(ProofJson::readClaim).toList();
        } catch (Field.WrongException e) {
            throw new MalformedException(String.valueOf(e.getMessage()));
        }
    }

    /** As {@link #read(JsonNode)}, from text that has no repeated key and nothing after its one value. */
    public static List<Claim> read(Reader text) throws IOException {
        return read(StrictJson.read(text));
    }

    private static Claim readClaim(Field json) {
        return switch (json.get("type").text()) {
            case FinalityJson.TYPE -> FinalityJson.read(json, version(json, VotesJson.WITH_EPOCH));
            case EvidenceJson.VOTES -> EvidenceJson.readVotes(json, version(json, VotesJson.WITH_EPOCH));
            case EvidenceJson.CHECKPOINTS -> EvidenceJson.readCheckpoints(ofFirstVersion(json));
            case CertifiedJson.CHECKPOINT -> CertifiedJson.readBasis(ofFirstVersion(json));
            case CertifiedJson.STATE -> CertifiedJson.readValue(ofFirstVersion(json));
            case CertifiedJson.RECEIPT -> CertifiedJson.readOutcome(ofFirstVersion(json));
            default ->
                throw json.get("type").mustBe("finality, evidence, double-signing, checkpoint, state or receipt");
        };
    }

    private static Field ofFirstVersion(Field json) {
        version(json, 1);
        return json;
    }

    private static int version(Field json, int newest) {
        int version = (int) json.get("version").whole(0, Integer.MAX_VALUE);
        if (version < 1 || version > newest) {
            throw new MalformedException("proof format " + version + " is unknown; this release reads format "
                    + (newest == 1 ? "1" : "1 to " + newest) + " of this type");
        }
        return version;
    }
}
