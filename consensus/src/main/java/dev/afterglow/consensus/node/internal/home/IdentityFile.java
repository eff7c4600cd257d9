package dev.afterglow.consensus.node.internal.home;

import dev.afterglow.dqs.keys.Identity;
import java.nio.file.Path;
import java.util.HexFormat;

/** Reads and writes {@code keys/identity.json}: the one secret from which all of a validator's keys follow. */
final class IdentityFile {
    private static final int VERSION = 1;

    private IdentityFile() {}

    static Identity read(Path path) {
        Document seed = Document.json(path)
                .requireVersion(VERSION)
                .only("version", "secret_seed")
                .get("secret_seed");
        // Checked here, so that no message quotes a part of the secret.
        if (!seed.text().matches("\\p{XDigit}{" + 2 * Identity.SEED_BYTES + "}")) {
            throw seed.error("must be " + 2 * Identity.SEED_BYTES + " hex digits");
        }
        return Identity.fromSeed(HexFormat.of().parseHex(seed.text()));
    }

    static String text(Identity identity) {
        return "{\n  \"version\": %s,\n  \"secret_seed\": \"%s\"\n}\n"
                .formatted(VERSION, HexFormat.of().formatHex(identity.seed()));
    }
}
