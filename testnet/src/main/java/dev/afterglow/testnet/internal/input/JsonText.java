package dev.afterglow.testnet.internal.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A JSON file that is read token by token, with mistakes put down to their line. */
final class JsonText {
    private static final Pattern START = Pattern.compile("(?:\\s*+//.*+)*+\\s*(\\{|\\[\\s*([\\[\\]{\"\\d]|$))");

    /** Reads the file's one value, from its first token to its last. */
    @FunctionalInterface
    interface Reading {
        /** Returns whether it found what it looks for. */
        boolean read(JsonText json) throws IOException;
    }

    final JsonParser parser;
    private final Path path;

    private JsonText(Path path, JsonParser parser) {
        this.path = path;
        this.parser = parser;
    }

    static boolean recognizes(TextFile file) {
        return START.matcher(file.head(1024)).lookingAt();
    }

    static boolean read(TextFile file, Reading reading) {
        JsonFactory factory = JsonFactory.builder()
                .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
                .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(Limits.JSON_DEPTH)
                        .maxStringLength(Limits.ROW_CHARS)
                        .maxNumberLength(Limits.NUMBER_CHARS)
                        .build())
                .build();
        try (JsonParser parser = factory.createParser(file.reader())) {
            return new JsonText(file.path(), parser).readDocument(reading);
        } catch (IOException e) {
            throw InputException.unusable(file.path(), e);
        }
    }

    /** Moves to the value of the object's next field and returns its name, or null at the object's end. */
    @Nullable
    String nextField() throws IOException {
        if (parser.nextToken() != JsonToken.FIELD_NAME) return null;
        String name = parser.currentName();
        parser.nextToken();
        return name;
    }

    /** The value of a number or a string that stood under this name on this line, or null if it says that there is none. */
    @Nullable
    BigDecimal number(Quantity quantity, String name, String text, long line) {
        if (Cells.isMissing(text)) return null;
        // JSON has only decimal points; a comma inside a string could be either kind.
        if (text.contains(",")) {
            throw error(line, name + " " + Cells.quote(text) + " has a comma; write it with a decimal point only");
        }
        BigDecimal value = quantity.parse(text, Numeral.DECIMAL_POINT);
        if (!quantity.allows(value)) throw error(line, quantity.complaint(text));
        return value;
    }

    long line() {
        return parser.currentLocation().getLineNr();
    }

    InputException error(String cause) {
        return error(line(), cause);
    }

    InputException error(long line, String cause) {
        return InputException.at(path, line, cause);
    }

    private boolean readDocument(Reading reading) throws IOException {
        try {
            parser.nextToken();
            boolean found = reading.read(this);
            if (parser.nextToken() != null)
                throw error("more follows the end of the JSON; expected a single list or object");
            return found;
        } catch (StreamConstraintsException e) {
            throw error("the JSON is past a limit: " + Limits.JSON_DEPTH + " levels of nesting, " + Limits.ROW_CHARS
                    + " characters in a text, or " + Limits.NUMBER_CHARS + " in a number");
        } catch (JsonProcessingException e) {
            if (e.getOriginalMessage().contains("end-of-input")) {
                throw error("the JSON ends too early; the file may be cut off");
            }
            // What follows the first clause is advice for programmers.
            throw error(
                    "not valid JSON: " + e.getOriginalMessage().replaceFirst("(?s)(: | \\((code|for|start) ).*", ""));
        }
    }
}
