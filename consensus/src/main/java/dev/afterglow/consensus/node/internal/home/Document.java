package dev.afterglow.consensus.node.internal.home;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.toml.TomlFactory;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One value of a JSON or TOML file, read strictly. Every complaint names the file, the line and the key. */
final class Document {
    private static final StreamReadConstraints LIMITS = StreamReadConstraints.builder()
            .maxNestingDepth(16)
            .maxStringLength(65_536)
            .maxNumberLength(100)
            .build();

    private final Path path;
    private final String text;
    private final JsonNode value;
    private final String name;

    /** Where in the text this value, or else what holds it, was found. The parsers' trees keep no positions. */
    private final IntSupplier offset;

    private Document(Path path, String text, JsonNode value, String name, IntSupplier offset) {
        this.path = path;
        this.text = text;
        this.value = value;
        this.name = name;
        this.offset = offset;
    }

    static Document json(Path path) {
        TextFile file = TextFile.read(path);
        if (file.isInCodePage()) {
            // One misread letter in genesis would make another network.
            throw InputException.in(path, "it has letters in an unknown code page; save it as UTF-8");
        }
        return parse(
                file,
                "JSON",
                JsonFactory.builder()
                        .streamReadConstraints(LIMITS)
                        .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                        .build());
    }

    static Document toml(Path path) {
        return parse(
                TextFile.read(path),
                "TOML",
                TomlFactory.builder().streamReadConstraints(LIMITS).build());
    }

    private static Document parse(TextFile file, String format, JsonFactory factory) {
        Path path = file.path();
        try (BufferedReader reader = file.reader()) {
            String text = reader.lines().collect(Collectors.joining("\n", "", "\n"));
            JsonNode root = new ObjectMapper(factory)
                    .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(text);
            if (!root.isObject()) {
                throw InputException.at(path, 1, "expected a " + format + " object");
            }
            return new Document(path, text, root, "", () -> 0);
        } catch (JsonProcessingException e) {
            JsonLocation location = e.getLocation();
            // What follows the first clause is advice for programmers.
            String cause = "not valid " + format + ": " + e.getOriginalMessage().replaceFirst("(?s)(: | \\().*", "");
            throw location == null
                    ? InputException.in(path, cause)
                    : InputException.at(path, location.getLineNr(), cause);
        } catch (IOException e) {
            throw InputException.unusable(path, e);
        }
    }

    /** Checks the version before all else, since a later one may have other keys. */
    Document requireVersion(int known) {
        versionUpTo(known);
        return this;
    }

    /** Returns the version, which must be from 1 to {@code newest}. */
    int versionUpTo(int newest) {
        Document version = get("version");
        int found = (int) version.whole(0, Integer.MAX_VALUE);
        if (found < 1 || found > newest) {
            throw version.error("is " + version.value + ", but this release reads only "
                    + (newest == 1 ? "version 1" : "versions 1 to " + newest));
        }
        return found;
    }

    /** Refuses any other key, so that a misspelt setting is never silently ignored. */
    Document only(String... known) {
        for (String key : keys()) {
            if (!List.of(known).contains(key)) {
                throw get(key).error("is unknown; the keys here are " + String.join(", ", known));
            }
        }
        return this;
    }

    List<String> keys() {
        if (!value.isObject()) {
            throw error("must hold keys and values");
        }
        return value.properties().stream().map(Map.Entry::getKey).toList();
    }

    Document get(String key) {
        return find(key).orElseThrow(() -> error("lacks the key '" + key + "'"));
    }

    Optional<Document> find(String key) {
        if (!keys().contains(key)) {
            return Optional.empty();
        }
        String pattern = "(?m)\"" + Pattern.quote(key) + "\"\\s*[:=]|^\\h*\\[?" + Pattern.quote(key) + "\\h*[=\\]]";
        return Optional.of(new Document(
                path, text, value.get(key), name.isEmpty() ? key : name + "." + key, () -> locate(pattern, 0)));
    }

    List<Document> items(int most) {
        if (!value.isArray() || value.size() > most) {
            throw error("must be a list of at most " + most + " items");
        }
        return IntStream.range(0, value.size())
                .mapToObj(i -> {
                    JsonNode item = value.get(i);
                    return new Document(
                            path,
                            text,
                            item,
                            name + "[" + i + "]",
                            () -> item.isObject() ? locate("\\{", i) : locate(Pattern.quote(item.toString()), 0));
                })
                .toList();
    }

    boolean flag() {
        if (!value.isBoolean()) {
            throw error("must be true or false");
        }
        return value.booleanValue();
    }

    String text() {
        if (!value.isTextual()) {
            throw error("must be text in quotes");
        }
        return value.textValue();
    }

    /** Takes quoted digits too: JSON tools round numbers past 2^53. */
    long whole(long least, long most) {
        if (value.isIntegralNumber() || value.isTextual()) {
            try {
                long number = Long.parseLong(value.asText());
                if (number >= least && number <= most) {
                    return number;
                }
            } catch (NumberFormatException e) {
                // The same complaint as for a number out of range.
            }
        }
        throw error("must be a whole number from " + least + " to " + most);
    }

    int positive() {
        return (int) whole(1, Integer.MAX_VALUE);
    }

    /** Reports what a constructor refuses as a fault of this value. */
    <T> T as(Supplier<T> constructor) {
        try {
            return constructor.get();
        } catch (IllegalArgumentException e) {
            throw error("is wrong: " + e.getMessage());
        }
    }

    InputException error(String complaint) {
        long line = 1
                + text.substring(0, offset.getAsInt())
                        .chars()
                        .filter(c -> c == '\n')
                        .count();
        return InputException.at(path, line, (name.isEmpty() ? "the file" : "'" + name + "'") + " " + complaint);
    }

    private int locate(String pattern, int matchesToPass) {
        int from = offset.getAsInt();
        return Pattern.compile(pattern)
                .matcher(text)
                .region(from, text.length())
                .results()
                .skip(matchesToPass)
                .mapToInt(match -> match.start())
                .findFirst()
                .orElse(from);
    }
}
