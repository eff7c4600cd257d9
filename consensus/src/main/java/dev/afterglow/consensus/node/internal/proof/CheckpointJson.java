package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;

/** The JSON form of checkpoints, sets and links. A checkpoint's network is the one that its proof names. */
public final class CheckpointJson {
    private static final List<String> BODY =
            List.of("epoch", "slot", "hash", "height", "time", "stateRoot", "receiptsRoot", "previous", "sets");

    private CheckpointJson() {}

    static ObjectNode writeBody(Checkpoint body) {
        return StrictJson.object()
                .put("epoch", body.epoch())
                .put("slot", body.slot())
                .put("hash", body.block().hash().toString())
                .put("height", body.height())
                .put("time", body.timeMillis())
                .put("stateRoot", body.stateRoot().toString())
                .put("receiptsRoot", body.receiptsRoot().toString())
                .put("previous", body.previous().toString())
                .set("sets", writeHashes(body.sets()));
    }

    /** Reads a checkpoint from an object that may have these fields besides. */
    static Checkpoint readBody(Field json, Hash network, String... besides) {
        json.only(Stream.concat(BODY.stream(), Stream.of(besides)).toArray(String[]::new));
        List<Hash> sets = readHashes(json.get("sets"));
        if (sets.size() != 2 && sets.size() != 3) {
            throw json.get("sets").mustBe("two or three hashes");
        }
        return new Checkpoint(
                network,
                json.get("epoch").slot(),
                new BlockId(json.get("slot").slot(), json.get("hash").hash()),
                json.get("height").slot(),
                json.get("time").slot(),
                json.get("stateRoot").hash(),
                json.get("receiptsRoot").hash(),
                json.get("previous").hash(),
                sets);
    }

    public static ObjectNode write(Claim.Witnessed checkpoint) {
        ObjectNode json = writeBody(checkpoint.signed().body()).set("validators", writeSet(checkpoint.signers()));
        ArrayNode signatures = json.putArray("signatures");
        for (Endorsement endorsement : checkpoint.signed().signatures()) {
            signatures
                    .addObject()
                    .put("signer", endorsement.signer())
                    .put("signature", StrictJson.base64(endorsement.signature()));
        }
        return json;
    }

    static Claim.Witnessed read(Field json, Hash network) {
        Checkpoint body = readBody(json, network, "validators", "signatures");
        List<Endorsement> signatures = json.get("signatures").items().stream()
                .map(item -> new Endorsement(
                        readSigner(item.only("signer", "signature").get("signer")),
                        readSignature(item.get("signature"))))
                .toList();
        return new Claim.Witnessed(new SignedCheckpoint(body, signatures), readSet(json.get("validators")));
    }

    /** Reads a list of signed checkpoints; throws {@link Field.WrongException} that names what is wrong. */
    public static List<Claim.Witnessed> readLinks(Field json, Hash network) {
        return json.items().stream().map(link -> read(link, network)).toList();
    }

    static int readSigner(Field json) {
        return (int) json.whole(0, Roster.MOST_MEMBERS - 1);
    }

    static byte[] readSignature(Field json) {
        byte[] signature = json.bytes();
        if (signature.length != Endorsement.SIGNATURE_BYTES) {
            throw json.mustBe(Endorsement.SIGNATURE_BYTES + " bytes in base64");
        }
        return signature;
    }

    /** Adds the fields {@code epoch}, {@code validators} and {@code links}. */
    static void writeEpoch(Claim.Epoch epoch, ObjectNode json, Lists lists) {
        json.put("epoch", epoch.number()).set("validators", writeSet(epoch.set()));
        json.set("links", lists.of(epoch.links(), CheckpointJson::write));
    }

    static Claim.Epoch readEpoch(Field json, Hash network) {
        return new Claim.Epoch(
                json.get("epoch").slot(), readSet(json.get("validators")), readLinks(json.get("links"), network));
    }

    static JsonNode writeHashes(List<Hash> hashes) {
        return Lists.BUILT.of(hashes, hash -> TextNode.valueOf(hash.toString()));
    }

    static List<Hash> readHashes(Field json) {
        return json.items().stream().map(Field::hash).toList();
    }

    private static JsonNode writeSet(Roster set) {
        return Lists.BUILT.of(
                set.members(),
                member -> StrictJson.object()
                        .put("identity", StrictJson.base64(member.identity().encoded()))
                        .put("stake", Long.toString(member.stake()))
                        .put("address", member.address()));
    }

    private static Roster readSet(Field json) {
        try {
            return new Roster(
                    json.items().stream().map(CheckpointJson::readMember).toList());
        } catch (IllegalArgumentException e) {
            throw json.wrong("is no validator set: " + e.getMessage());
        }
    }

    private static Validator readMember(Field json) {
        json.only("identity", "stake", "address");
        String stake = json.get("stake").text();
        if (!stake.matches("[1-9][0-9]{0,18}") || new BigInteger(stake).bitLength() >= Long.SIZE) {
            throw json.get("stake").mustBe("a positive 63-bit number, as a string");
        }
        return new Validator(
                PublicIdentity.of(json.get("identity").bytes()),
                Long.parseLong(stake),
                json.get("address").text());
    }
}
