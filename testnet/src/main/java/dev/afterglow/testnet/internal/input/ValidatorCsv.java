package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.LATITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.LONGITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.STAKE;

import dev.afterglow.consensus.node.internal.text.TextFile;
import java.util.List;

/** Reads validators from a table. */
final class ValidatorCsv {
    static final Column IDENTITY = Column.optional("identity", "voteaccount", "identity", "account", "pubkey");
    static final Column DELINQUENT = Column.optional("delinquent", "delinquent");
    static final Column ACTIVE = Column.optional("is_active", "isactive");
    static final List<Column> COLUMNS =
            List.of(STAKE.column(), LATITUDE.column(), LONGITUDE.column(), IDENTITY, DELINQUENT, ACTIVE);

    private ValidatorCsv() {}

    static void read(TextFile file, ValidatorRecords records) {
        Table table = new Table(file, COLUMNS);
        Numbers numbers = new Numbers(table, STAKE, LATITUDE, LONGITUDE);
        table.forEach(row -> records.add(new ValidatorRecords.Found(
                row.line(),
                row.text(IDENTITY),
                numbers.read(row, STAKE),
                numbers.read(row, LATITUDE),
                numbers.read(row, LONGITUDE),
                row.text(DELINQUENT),
                row.text(ACTIVE))));
    }
}
