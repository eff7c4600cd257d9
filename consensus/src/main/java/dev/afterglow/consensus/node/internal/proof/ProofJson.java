package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.io.IOException;
import java.io.Reader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The JSON form of finality proofs and evidence, as docs/rpc.md describes it. */
public final class ProofJson {
    private static final int VERSION = 1;

    /** A finality proof that holds certificates in place of messages. */
    private static final int OF_CERTIFICATES = 2;

    private static final String FINALITY = "finality";
    private static final String EVIDENCE = "evidence";

    private ProofJson() {}

    public static ObjectNode write(Claim claim) {
        ObjectNode json = StrictJson.object()
                .put("type", claim instanceof Claim.Final ? FINALITY : EVIDENCE)
                .put("version", VERSION)
                .put("network", claim.network().toString());
        if (claim instanceof Claim.Final finality) {
            ArrayNode headers = json.put("slot", finality.block().slot())
                    .put("hash", finality.block().hash().toString())
                    .putArray("headers");
            finality.headers().forEach(header -> headers.add(writeHeader(header)));
            return finality.certificates().isEmpty()
                    ? writeMessages(finality.messages(), json)
                    : json.put("version", OF_CERTIFICATES)
                            .set("certificates", CertificateJson.write(finality.certificates()));
        }
        Claim.Misbehaviour offence = (Claim.Misbehaviour) claim;
        json.put("slot", offence.slot()).put("validator", offence.validator());
        return writeMessages(
                List.of(offence.evidence().first(), offence.evidence().second()), json);
    }

    /** As {@link #write}, but only to be turned into text: the headers, which may be very many, get no tree. */
    public static JsonNode streamed(Claim.Final claim) {
        List<BlockHeader> headers = claim.headers();
        return write(new Claim.Final(
                        claim.network(), claim.block(), headers.subList(0, 1), claim.messages(), claim.certificates()))
                .set("headers", StrictJson.streamedList(headers.size(), index -> writeHeader(headers.get(index))));
    }

    private static ObjectNode writeHeader(BlockHeader header) {
        return StrictJson.object()
                .put("slot", header.slot())
                .put("parentSlot", header.parent().slot())
                .put("parentHash", header.parent().hash().toString())
                .put("contentHash", header.contentHash().toString());
    }

    private static ObjectNode writeMessages(List<Attested> messages, ObjectNode json) {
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
        return json;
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
        String type = json.get("type").text();
        long version = json.get("version").whole(0, Integer.MAX_VALUE);
        if (version == OF_CERTIFICATES && type.equals(FINALITY)) {
            json.only("type", "version", "network", "slot", "hash", "headers", "certificates");
            return readFinality(json, List.of(), CertificateJson.read(json.get("certificates")));
        }
        if (version != VERSION) {
            throw new MalformedException("proof format " + version + " is unknown; this release reads format " + VERSION
                    + ", and " + OF_CERTIFICATES + " for finality");
        }
        return switch (type) {
            case FINALITY ->
                readFinality(
                        json.only(
                                "type", "version", "network", "slot", "hash", "headers", "messages", "batchSignatures"),
                        readMessages(json),
                        List.of());
            case EVIDENCE ->
                readEvidence(
                        json.only("type", "version", "network", "slot", "validator", "messages", "batchSignatures"));
            default -> throw json.get("type").mustBe(FINALITY + " or " + EVIDENCE);
        };
    }

    private static Claim readFinality(Field json, List<Attested> messages, List<SignedCertificate> certificates) {
        List<BlockHeader> headers =
                json.get("headers").items().stream().map(ProofJson::readHeader).toList();
        if (headers.isEmpty()) {
            throw json.get("headers").wrong("must begin with the block's own");
        }
        return new Claim.Final(
                json.get("network").hash(),
                new BlockId(json.get("slot").slot(), json.get("hash").hash()),
                headers,
                messages,
                certificates);
    }

    private static Claim readEvidence(Field json) {
        List<Attested> votes = readMessages(json);
        if (votes.size() != 2) {
            throw json.get("messages").mustBe("two votes");
        }
        return new Claim.Misbehaviour(
                json.get("network").hash(),
                validator(json.get("validator")),
                json.get("slot").slot(),
                new Evidence(votes.get(0), votes.get(1)));
    }

    private static BlockHeader readHeader(Field json) {
        json.only("slot", "parentSlot", "parentHash", "contentHash");
        return new BlockHeader(
                json.get("slot").slot(),
                new BlockId(
                        json.get("parentSlot").slot(), json.get("parentHash").hash()),
                json.get("contentHash").hash());
    }

    private static List<Attested> readMessages(Field json) {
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

    private static int validator(Field json) {
        return (int) json.whole(0, Integer.MAX_VALUE);
    }
}
