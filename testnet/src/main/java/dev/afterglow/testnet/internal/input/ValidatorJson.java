package dev.afterglow.testnet.internal.input;

import com.fasterxml.jackson.core.JsonToken;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads validators from JSON: a list of records, as validators.app exports; an object with such a list as its
 * "validators" or "entries", as {@code solana validators} and our {@code validators} print; or a reply to Solana's
 * {@code getVoteAccounts}.
 */
final class ValidatorJson implements Fields {
    private static final int MOST_FIELDS = 1_000;

    private final JsonText json;
    private final ValidatorRecords records;
    private final List<String> names = new ArrayList<>();
    private final List<Field> fields = new ArrayList<>();
    // Records repeat the same fifty names, of which few matter.
    private final Map<String, Boolean> wanted = new HashMap<>();
    private long line;
    private boolean listedAsDelinquent;

    private record Field(long line, String name, String text) {}

    private ValidatorJson(JsonText json, ValidatorRecords records) {
        this.json = json;
        this.records = records;
    }

    static void read(TextFile file, ValidatorRecords records) {
        if (JsonText.read(file, json -> new ValidatorJson(json, records).readExport())) return;
        if (JsonText.read(file, json -> new ValidatorJson(json, records).readVoteAccounts())) return;
        throw InputException.at(
                file.path(),
                1,
                "expected a list of validators, as validators.app, 'solana validators' or getVoteAccounts give it");
    }

    @Override
    public long line() {
        return line;
    }

    @Override
    public String text(Column column) {
        if (listedAsDelinquent && column.equals(ValidatorRecords.DELINQUENT)) return "true";
        Field field = field(column);
        return field == null ? "" : field.text();
    }

    @Override
    public @Nullable BigDecimal number(Quantity quantity) {
        Field field = field(quantity.column());
        return field == null ? null : json.number(quantity, field.name(), field.text(), field.line());
    }

    @Override
    public InputException error(String cause) {
        return json.error(line, cause);
    }

    private boolean readExport() throws IOException {
        if (json.parser.isExpectedStartArrayToken()) {
            readList();
            return true;
        }
        boolean found = false;
        for (String name = json.nextField(); name != null; name = json.nextField()) {
            if (json.parser.isExpectedStartArrayToken() && (name.equals("validators") || name.equals("entries"))) {
                if (found) throw json.error("a second list of validators");
                found = true;
                readList();
            } else {
                json.parser.skipChildren();
            }
        }
        return found;
    }

    /** Reads the whole reply, or its result alone. */
    private boolean readVoteAccounts() throws IOException {
        boolean found = false;
        for (String name = json.nextField(); name != null; name = json.nextField()) {
            if (json.parser.isExpectedStartObjectToken() && name.equals("result")) {
                found |= readVoteAccounts();
            } else if (json.parser.isExpectedStartArrayToken()
                    && (name.equals("current") || name.equals("delinquent"))) {
                found = true;
                listedAsDelinquent = name.equals("delinquent");
                readList();
            } else {
                json.parser.skipChildren();
            }
        }
        return found;
    }

    private void readList() throws IOException {
        while (json.parser.nextToken() != JsonToken.END_ARRAY) {
            if (!json.parser.isExpectedStartObjectToken())
                throw json.error("expected a validator: an object in braces");
            line = json.line();
            readFields();
            records.add(this);
        }
    }

    private void readFields() throws IOException {
        names.clear();
        fields.clear();
        int count = 0;
        for (String name = json.nextField(); name != null; name = json.nextField()) {
            if (count++ == MOST_FIELDS)
                throw json.error("more than the limit of " + MOST_FIELDS + " fields in a record");
            if (wanted.computeIfAbsent(name, this::isWanted)) {
                names.add(Column.normalize(name));
                fields.add(new Field(json.line(), name, Cells.clean(json.parser.getText())));
            }
            json.parser.skipChildren();
        }
        if (wanted.size() > MOST_FIELDS) wanted.clear();
    }

    private boolean isWanted(String name) {
        List<String> heading = List.of(Column.normalize(name));
        return records.columns().stream().anyMatch(column -> column.positionsIn(heading).length > 0);
    }

    private @Nullable Field field(Column column) {
        int[] positions = column.positionsIn(names);
        if (positions.length > 1) {
            Field second = fields.get(positions[1]);
            throw json.error(second.line(), Cells.quote(second.name()) + " gives the " + column + " a second time");
        }
        return positions.length == 0 ? null : fields.get(positions[0]);
    }
}
