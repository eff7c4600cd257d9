package dev.afterglow.consensus.node.internal.home;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import dev.afterglow.consensus.node.internal.baseline.VoteKey;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.PublicIdentity;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads and writes {@code genesis.json}. The network's id covers the values, not their spelling or layout. */
public final class GenesisFile {
    public static final String NAME = "genesis.json";

    static final int MOST_VALIDATORS = 10_000;

    private GenesisFile() {}

    public static Genesis read(Path path) {
        Document file = Document.json(path);
        int version = file.versionUpTo(Genesis.NEWEST_VERSION);
        file.only("version", "schedule_seed", "protocol", "application", "validators");
        Document list = file.get("validators");
        List<Document> validators = list.items(MOST_VALIDATORS);
        Genesis.Tuning tuning = tuning(version, file.get("protocol"));
        boolean hasVoteKeys = tuning.scheme().baseline() != null;
        String[] fields =
                hasVoteKeys ? new String[] {"stake", "identity", "vote_key"} : new String[] {"stake", "identity"};
        long[] stakes = validators.stream()
                .mapToLong(validator -> validator.only(fields).get("stake").whole(1, Long.MAX_VALUE))
                .toArray();
        List<VoteKey> voteKeys = hasVoteKeys
                ? validators.stream()
                        .map(validator -> voteKey(validator.get("vote_key")))
                        .toList()
                : List.of();
        List<PublicIdentity> identities = validators.stream()
                .map(validator -> identity(validator.get("identity")))
                .toList();
        Document application = file.get("application").only("name", "settings");
        Document listed = application.get("settings");
        Map<String, String> settings = new TreeMap<>();
        listed.keys().forEach(key -> settings.put(key, listed.get(key).text()));
        long seed = file.get("schedule_seed").whole(Long.MIN_VALUE, Long.MAX_VALUE);
        return list.as(() -> new Genesis(
                ValidatorSet.of(stakes),
                identities,
                seed,
                tuning,
                application.get("name").text(),
                settings,
                voteKeys));
    }

    public static String text(Genesis genesis) {
        StringWriter text = new StringWriter();
        DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
        try (JsonGenerator out = new JsonFactory().createGenerator(text)) {
            // Plain ASCII passes through every editor unchanged.
            out.setHighestNonEscapedChar(Byte.MAX_VALUE);
            out.setPrettyPrinter(
                    new DefaultPrettyPrinter().withArrayIndenter(indenter).withObjectIndenter(indenter));
            out.writeStartObject();
            out.writeNumberField("version", genesis.version());
            out.writeStringField("schedule_seed", Long.toString(genesis.scheduleSeed()));
            writeTuning(genesis.tuning(), out);
            out.writeObjectFieldStart("application");
            out.writeStringField("name", genesis.application());
            out.writeObjectFieldStart("settings");
            for (Map.Entry<String, String> setting :
                    genesis.applicationSettings().entrySet()) {
                out.writeStringField(setting.getKey(), setting.getValue());
            }
            out.writeEndObject();
            out.writeEndObject();
            writeValidators(genesis, out);
            out.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text + "\n";
    }

    private static PublicIdentity identity(Document value) {
        return value.as(() -> PublicIdentity.of(Base64.getDecoder().decode(value.text())));
    }

    private static VoteKey voteKey(Document value) {
        return value.as(() -> new VoteKey(Base64.getDecoder().decode(value.text())));
    }

    private static Genesis.Tuning tuning(int version, Document protocol) {
        protocol.only("scheme", "winternitz", "slot_ms", "delta_ms", "batch_slots", "max_slices");
        Document label = protocol.get("scheme");
        VoteScheme scheme =
                VoteScheme.named(label.text()).orElseThrow(() -> label.error("must be one of " + VoteScheme.LABELS));
        return protocol.as(() -> new Genesis.Tuning(
                version,
                scheme,
                protocol.get("winternitz").positive(),
                protocol.get("slot_ms").positive(),
                protocol.get("delta_ms").positive(),
                protocol.get("batch_slots").positive(),
                protocol.get("max_slices").positive()));
    }

    private static void writeTuning(Genesis.Tuning tuning, JsonGenerator out) throws IOException {
        out.writeObjectFieldStart("protocol");
        out.writeStringField("scheme", tuning.scheme().label());
        out.writeNumberField("winternitz", tuning.winternitz());
        out.writeNumberField("slot_ms", tuning.slotMillis());
        out.writeNumberField("delta_ms", tuning.deltaMillis());
        out.writeNumberField("batch_slots", tuning.batchSlots());
        out.writeNumberField("max_slices", tuning.maxSlices());
        out.writeEndObject();
    }

    private static void writeValidators(Genesis genesis, JsonGenerator out) throws IOException {
        out.writeArrayFieldStart("validators");
        for (int validator = 0; validator < genesis.validators().size(); validator++) {
            out.writeStartObject();
            out.writeStringField("stake", Long.toString(genesis.validators().stakeOf(validator)));
            out.writeStringField(
                    "identity",
                    Base64.getEncoder()
                            .encodeToString(genesis.identities().get(validator).encoded()));
            if (!genesis.voteKeys().isEmpty()) {
                out.writeStringField(
                        "vote_key", genesis.voteKeys().get(validator).toString());
            }
            out.writeEndObject();
        }
        out.writeEndArray();
    }
}
