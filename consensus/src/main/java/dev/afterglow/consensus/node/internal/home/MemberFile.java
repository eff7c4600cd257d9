package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Optional;

/** Reads and writes {@code validator.json}: all that others need to know of a validator, and nothing secret. */
public final class MemberFile {
    public static final String NAME = "validator.json";

    private static final int VERSION = 1;

    private MemberFile() {}

    /** Reads the file, or the one in this home, as a member with a stake of 1. Throws {@link InputException}. */
    public static Validator read(Path path) {
        Document file = Document.json(Files.isDirectory(path) ? path.resolve(NAME) : path);
        if (file.keys().contains("secret_seed")) {
            throw InputException.in(path, "this is a validator's secret; the public file is " + NAME + " in its home");
        }
        file.requireVersion(VERSION).only("version", "id", "address", "identity");
        Document key = file.get("identity");
        PublicIdentity identity = key.as(
                () -> PublicIdentity.of(Base64.getDecoder().decode(key.text().strip())));
        Document address = file.get("address");
        Validator member =
                address.as(() -> new Validator(identity, 1, address.text().strip()));
        // Any bytes of the right length pass for a key, so only the id shows that one was damaged on its way.
        Optional<Document> id = file.find("id");
        if (id.isPresent() && !id.get().text().strip().equalsIgnoreCase(member.id())) {
            throw id.get().error("is not the hash of 'identity', so one of them is damaged");
        }
        return member;
    }

    static String text(PublicIdentity identity, String address) {
        return """
                {
                  "version": %s,
                  "id": "%s",
                  "address": "%s",
                  "identity": "%s"
                }
                """.formatted(
                        VERSION,
                        new Validator(identity, 1, address).id(),
                        address,
                        Base64.getEncoder().encodeToString(identity.encoded()));
    }
}
