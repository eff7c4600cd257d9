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
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a validators.app export: a list of records. The list may also be the "validators" or "entries" of an object, so
 * the output of {@code validators --json} can be read back.
 */
final class ValidatorJson {
    private static final Pattern START = Pattern.compile("(?:\\s*+//.*+)*+\\s*(\\{|\\[\\s*([\\[\\]{\"\\d]|$))");
    private static final int MOST_FIELDS = 1_000;

    private final TextFile file;
    private final JsonParser parser;
    private final ValidatorRecords records;
    private final List<String> names = new ArrayList<>();
    private final List<Field> fields = new ArrayList<>();
    // Records repeat the same fifty names, of which few matter.
    private final Map<String, Boolean> wanted = new HashMap<>();

    private record Field(long line, String name, String text) {}

    private ValidatorJson(TextFile file, JsonParser parser, ValidatorRecords records) {
        this.file = file;
        this.parser = parser;
        this.records = records;
    }

    static boolean recognizes(TextFile file) {
        return START.matcher(file.head(1024)).lookingAt();
    }

    static void read(TextFile file, ValidatorRecords records) {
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
            new ValidatorJson(file, parser, records).readDocument();
        } catch (IOException e) {
            throw InputException.unusable(file.path(), e);
        }
    }

    private void readDocument() throws IOException {
        try {
            if (parser.nextToken() == JsonToken.START_ARRAY) readList();
            else readWrapper();
            if (parser.nextToken() != null) throw error("more follows the end of the JSON; expected a single list");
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

    private void readWrapper() throws IOException {
        boolean found = false;
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String name = parser.currentName();
            if (parser.nextToken() == JsonToken.START_ARRAY && (name.equals("validators") || name.equals("entries"))) {
                if (found) throw error("a second list of validators");
                found = true;
                readList();
            } else {
                parser.skipChildren();
            }
        }
        if (!found) throw InputException.at(file.path(), 1, "expected a list of validators, as validators.app exports");
    }

    private void readList() throws IOException {
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            if (!parser.isExpectedStartObjectToken()) throw error("expected a validator: an object in braces");
            long line = line();
            readFields();
            records.add(new ValidatorRecords.Found(
                    line,
                    text(ValidatorCsv.IDENTITY),
                    number(Quantity.STAKE),
                    number(Quantity.LATITUDE),
                    number(Quantity.LONGITUDE),
                    text(ValidatorCsv.DELINQUENT),
                    text(ValidatorCsv.ACTIVE)));
        }
    }

    private void readFields() throws IOException {
        names.clear();
        fields.clear();
        for (int count = 0; parser.nextToken() == JsonToken.FIELD_NAME; count++) {
            if (count == MOST_FIELDS) throw error("more than the limit of " + MOST_FIELDS + " fields in a record");
            String name = parser.currentName();
            parser.nextToken();
            if (wanted.computeIfAbsent(name, ValidatorJson::isWanted)) {
                names.add(Column.normalize(name));
                fields.add(new Field(line(), name, Cells.clean(parser.getText())));
            }
            parser.skipChildren();
        }
        if (wanted.size() > MOST_FIELDS) wanted.clear();
    }

    private static boolean isWanted(String name) {
        List<String> heading = List.of(Column.normalize(name));
        return ValidatorCsv.COLUMNS.stream().anyMatch(column -> column.positionsIn(heading).length > 0);
    }

    private @Nullable Field field(Column column) {
        int[] positions = column.positionsIn(names);
        if (positions.length > 1) {
            Field second = fields.get(positions[1]);
            throw InputException.at(
                    file.path(), second.line(), Cells.quote(second.name()) + " gives the " + column + " a second time");
        }
        return positions.length == 0 ? null : fields.get(positions[0]);
    }

    private String text(Column column) {
        Field field = field(column);
        return field == null ? "" : field.text();
    }

    private @Nullable BigDecimal number(Quantity quantity) {
        Field field = field(quantity.column());
        if (field == null || Cells.isMissing(field.text())) return null;
        // JSON has only decimal points; a comma inside a string could be either kind.
        if (field.text().contains(",")) {
            throw InputException.at(
                    file.path(),
                    field.line(),
                    field.name() + " " + Cells.quote(field.text())
                            + " has a comma; write it with a decimal point only");
        }
        BigDecimal value = quantity.parse(field.text(), Numeral.DECIMAL_POINT);
        if (!quantity.allows(value))
            throw InputException.at(file.path(), field.line(), quantity.complaint(field.text()));
        return value;
    }

    private long line() {
        return parser.currentLocation().getLineNr();
    }

    private InputException error(String cause) {
        return InputException.at(file.path(), line(), cause);
    }
}
