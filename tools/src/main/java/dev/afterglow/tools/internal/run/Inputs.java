package dev.afterglow.tools.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Version;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** All that a run was given, for programs: every option of its command with the value in force, and its files by name and hash. */
public final class Inputs {
    /** Options that say where results go, and change none. */
    public static final Set<String> OUTPUTS = Set.of("--json", "--report", "--csv", "--csv-skipped");

    private final String command;
    private final ObjectNode options = Json.object();
    private final ObjectNode files = Json.object();
    private @Nullable String network;

    /** Hashes the files now, since a long run may outlast them. */
    Inputs(CommandSpec spec) {
        command = spec.name();
        for (OptionSpec option : spec.options()) {
            if (option.usageHelp() || option.versionHelp() || OUTPUTS.contains(option.longestName())) continue;
            String key = keyOf(option.longestName());
            options.set(key, valueOf(option));
            if (option.getValue() instanceof Path file && !Files.isDirectory(file) && Files.exists(file)) {
                files.putObject(key).put("name", file.toString()).put("sha256", sha256(file));
            }
        }
    }

    /** Returns an option's name in JSON and CSV: {@code slot_ms} for {@code --slot-ms}. */
    public static String keyOf(String option) {
        return option.substring(2).replace('-', '_');
    }

    /** Records the value that an option came to have, where its default depends on others. */
    public Inputs resolved(String option, @Nullable Object value) {
        options.set(keyOf(option), json(value));
        return this;
    }

    /** Records the id of a network that the run found and did not make. */
    public void network(String id) {
        network = id;
    }

    public ObjectNode json() {
        ObjectNode json = Json.object().put("command", command).put("afterglow", Version.describe());
        if (network != null) json.put("network", network);
        json.set("options", options.deepCopy());
        json.set("files", files.deepCopy());
        return json;
    }

    /** A value of a type of our own is recorded as it was typed. */
    private static JsonNode valueOf(OptionSpec option) {
        Object value = option.getValue();
        boolean ours = value != null
                && !(value instanceof Enum<?>)
                && value.getClass().getName().startsWith("dev.afterglow.");
        return json(ours ? String.join(",", option.originalStringValues()) : value);
    }

    private static JsonNode json(@Nullable Object value) {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        if (value == null) return nodes.nullNode();
        if (value instanceof Boolean flag) return nodes.booleanNode(flag);
        if (value instanceof Number number)
            return nodes.numberNode(new BigDecimal(number.toString()).stripTrailingZeros());
        if (value instanceof Enum<?> constant)
            return nodes.textNode(constant.toString().toLowerCase(Locale.ROOT));
        if (value instanceof Collection<?> items)
            return nodes.arrayNode().addAll(items.stream().map(Inputs::json).toList());
        if (value instanceof Map<?, ?> map) {
            ObjectNode object = Json.object();
            map.forEach((key, item) -> object.set(key.toString(), json(item)));
            return object;
        }
        return nodes.textNode(value.toString());
    }

    /** Null for a pipe, which cannot be read twice. */
    private static @Nullable String sha256(Path file) {
        if (!Files.isRegularFile(file)) return null;
        try (DigestInputStream in =
                new DigestInputStream(Files.newInputStream(file), MessageDigest.getInstance("SHA-256"))) {
            in.transferTo(OutputStream.nullOutputStream());
            return HexFormat.of().formatHex(in.getMessageDigest().digest());
        } catch (IOException e) {
            throw InputException.unusable(file, e);
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JVM has SHA-256", e);
        }
    }
}
