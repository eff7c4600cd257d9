package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** The JSON form of the certificates in a baseline's finality proof. */
final class CertificateJson {
    private CertificateJson() {}

    static ArrayNode write(List<SignedCertificate> certificates) {
        ArrayNode list = StrictJson.array();
        for (SignedCertificate certificate : certificates) {
            ObjectNode item = list.addObject()
                    .put("type", StrictJson.label(certificate.type()))
                    .put("slot", certificate.slot());
            if (certificate.type().vote().namesHash()) {
                item.put("hash", certificate.hash().toString());
            }
            certificate.voters().stream().forEach(item.putArray("signers")::add);
            item.put("signature", StrictJson.base64(certificate.signature()));
        }
        return list;
    }

    static List<SignedCertificate> read(Field json) {
        return json.items().stream().map(CertificateJson::readOne).toList();
    }

    private static SignedCertificate readOne(Field json) {
        json.only("type", "slot", "hash", "signers", "signature");
        String label = json.get("type").text();
        Certificate.Type type = Stream.of(Certificate.Type.FAST_FINAL, Certificate.Type.NOTAR, Certificate.Type.FINAL)
                .filter(candidate -> StrictJson.label(candidate).equals(label))
                .findFirst()
                .orElseThrow(() -> json.get("type").mustBe("a certificate that finalizes, such as notar"));
        Field hash = json.get("hash");
        if (!type.vote().namesHash() && hash.isPresent()) {
            throw hash.wrong("has no place in a certificate of this type");
        }
        BitSet signers = new BitSet();
        for (Field signer : json.get("signers").items()) {
            int validator = (int) signer.whole(0, Signed.MAX_VALIDATORS - 1);
            if (validator < signers.length()) {
                throw signer.mustBe("higher than the signer before it");
            }
            signers.set(validator);
        }
        return new SignedCertificate(
                type,
                json.get("slot").slot(),
                type.vote().namesHash() ? hash.hash() : Hash.ZERO,
                signers,
                new BitSet(),
                json.get("signature").bytes());
    }
}
