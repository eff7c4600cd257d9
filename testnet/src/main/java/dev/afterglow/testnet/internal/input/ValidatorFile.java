package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.TextFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What a validator file holds, be it a table or JSON: stakes, and where they are.
 *
 * @param entries the usable validators, in the file's order; at least one
 * @param note what to tell the user, if the positions are not the file's own
 */
public record ValidatorFile(Path path, List<Entry> entries, List<LeftOut> leftOut, Optional<String> note) {
    /** A usable validator, with its stake exactly as written. */
    public record Entry(long line, BigDecimal stake, Place place) {
        public Position position() {
            return place.position();
        }
    }

    /** A record that is well formed, but names no validator that could take part. */
    public record LeftOut(long line, String reason) {}

    public ValidatorFile {
        entries = List.copyOf(entries);
        leftOut = List.copyOf(leftOut);
    }

    public static ValidatorFile read(Path path) {
        return read(TextFile.read(path));
    }

    public static ValidatorFile read(TextFile file) {
        for (Siting siting : List.of(Siting.TWO_COLUMNS, Siting.ONE_COLUMN, Siting.NAME)) {
            ValidatorRecords records = read(file, siting);
            if (records.anySited()) return records.finish();
        }
        return read(file, Siting.NONE).finish();
    }

    private static ValidatorRecords read(TextFile file, Siting siting) {
        ValidatorRecords records = new ValidatorRecords(file.path(), siting);
        if (JsonText.recognizes(file)) {
            ValidatorJson.read(file, records);
        } else {
            ValidatorCsv.read(file, records);
        }
        return records;
    }

    public BigDecimal totalStake() {
        return entries.stream()
                .map(Entry::stake)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .stripTrailingZeros();
    }

    /** The stakes as whole numbers in exactly the same proportions: in units of the last decimal that any of them uses. */
    public long[] wholeStakes() {
        int decimals = decimals();
        return entries.stream()
                .mapToLong(entry -> entry.stake().movePointRight(decimals).longValueExact())
                .toArray();
    }

    int decimals() {
        int most =
                entries.stream().mapToInt(entry -> entry.stake().scale()).max().orElse(0);
        return Math.max(0, most);
    }
}
