package dev.afterglow.consensus.node.internal.home;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import dev.afterglow.consensus.node.internal.baseline.VoteKey;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads and writes {@code genesis.json}. The network's id covers the values, not their spelling or layout. */
public final class GenesisFile {
    public static final String NAME = "genesis.json";

    static final int MOST_VALIDATORS = Roster.MOST_MEMBERS;

    private GenesisFile() {}

    public static Genesis read(Path path) {
        Document file = Document.json(path);
        int version = file.versionUpTo(Genesis.NEWEST_VERSION);
        if (version == 1) {
            file.only("version", "schedule_seed", "protocol", "application", "validators");
        } else {
            file.only("version", "schedule_seed", "protocol", "chain", "application", "validators");
        }
        ChainRules rules = version == 1 ? ChainRules.VERSION_1 : rules(file.get("chain"));
        Document list = file.get("validators");
        List<Document> validators = list.items(MOST_VALIDATORS);
        Genesis.Tuning tuning = tuning(version, file.get("protocol"));
        boolean hasVoteKeys = tuning.scheme().baseline() != null;
        List<Validator> members = validators.stream()
                .map(validator -> member(validator, version, hasVoteKeys))
                .toList();
        List<VoteKey> voteKeys = hasVoteKeys
                ? validators.stream()
                        .map(validator -> voteKey(validator.get("vote_key")))
                        .toList()
                : List.of();

        Document application = file.get("application").only("name", "settings", "first_state");
        Hash firstState = application
                .find("first_state")
                .map(hash -> hash.as(() -> Hash.fromHex(hash.text())))
                .orElse(null);
        Document listed = application.get("settings");
        Map<String, String> settings = new TreeMap<>();
        listed.keys().forEach(key -> settings.put(key, listed.get(key).text()));
        long seed = file.get("schedule_seed").whole(Long.MIN_VALUE, Long.MAX_VALUE);
        return list.as(() -> new Genesis(
                new Roster(members),
                seed,
                tuning,
                rules,
                application.get("name").text(),
                settings,
                voteKeys,
                firstState));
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
            if (genesis.version() > 1) {
                writeRules(genesis.rules(), out);
            }
            out.writeObjectFieldStart("application");
            out.writeStringField("name", genesis.application());
            Hash firstState = genesis.firstState();
            if (firstState != null) {
                out.writeStringField("first_state", firstState.toString());
            }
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

    private static Validator member(Document entry, int version, boolean hasVoteKey) {
        List<String> fields = new ArrayList<>(List.of("stake", "identity"));
        if (version > 1) {
            fields.add("address");
        }
        if (hasVoteKey) {
            fields.add("vote_key");
        }
        entry.only(fields.toArray(String[]::new));
        long stake = entry.get("stake").whole(1, Long.MAX_VALUE);
        PublicIdentity identity = identity(entry.get("identity"));
        String address = entry.keys().contains("address") ? entry.get("address").text() : "";
        return entry.as(() -> new Validator(identity, stake, address));
    }

    private static ChainRules rules(Document chain) {
        chain.only("time_ms", "clock_tolerance_ms", "checkpoint_slots", "epoch_slots");
        return chain.as(() -> new ChainRules(
                chain.get("time_ms").whole(0, Long.MAX_VALUE),
                (int) chain.get("clock_tolerance_ms").whole(0, Integer.MAX_VALUE),
                chain.get("checkpoint_slots").positive(),
                chain.get("epoch_slots").whole(0, Long.MAX_VALUE)));
    }

    private static void writeRules(ChainRules rules, JsonGenerator out) throws IOException {
        out.writeObjectFieldStart("chain");
        out.writeNumberField("time_ms", rules.genesisTimeMillis());
        out.writeNumberField("clock_tolerance_ms", rules.clockToleranceMillis());
        out.writeNumberField("checkpoint_slots", rules.checkpointSlots());
        out.writeNumberField("epoch_slots", rules.epochSlots());
        out.writeEndObject();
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
            Validator member = genesis.roster().members().get(validator);
            out.writeStartObject();
            out.writeStringField("stake", Long.toString(member.stake()));
            out.writeStringField(
                    "identity",
                    Base64.getEncoder().encodeToString(member.identity().encoded()));
            if (!member.address().isEmpty()) {
                out.writeStringField("address", member.address());
            }
            if (!genesis.voteKeys().isEmpty()) {
                out.writeStringField(
                        "vote_key", genesis.voteKeys().get(validator).toString());
            }
            out.writeEndObject();
        }
        out.writeEndArray();
    }
}
