package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.STAKE;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.input.ValidatorFile.Entry;
import dev.afterglow.testnet.internal.input.ValidatorFile.LeftOut;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sorts the records of a validator file, whatever its format, into usable and left out, by one way of siting. */
final class ValidatorRecords {
    static final Column DELINQUENT = Column.optional("delinquent", "delinquent");

    private static final Column ACTIVE = Column.optional("is_active", "isactive");
    private static final Column IDENTITY = Column.optional("identity", "voteaccount", "identity", "account", "pubkey");
    /** Solana's own tools give no coordinates, and have other names for the vote account. */
    private static final Column SOLANA_IDENTITY =
            Column.optional("identity", "vote(account)?pubkey", "voteaccount", "identity", "account", "pubkey");
    /** Where a validator stands until all stakes are known, if the file does not say. */
    private static final Place NOWHERE = new Place("", new Position(0, 0));

    private static final BigDecimal SCATTERED_TOTAL = BigDecimal.TEN.pow(15);

    private final Path path;
    private final Siting siting;
    private final Column identity;
    private final List<Entry> entries = new ArrayList<>();
    private final List<LeftOut> leftOut = new ArrayList<>();
    private final Map<String, Long> lineOfIdentity = new HashMap<>();
    private boolean anySited;

    ValidatorRecords(Path path, Siting siting) {
        this.path = path;
        this.siting = siting;
        this.identity = siting == Siting.TWO_COLUMNS ? IDENTITY : SOLANA_IDENTITY;
    }

    Siting siting() {
        return siting;
    }

    List<Column> columns() {
        return Stream.of(List.of(STAKE.column()), siting.columns(), List.of(identity, DELINQUENT, ACTIVE))
                .flatMap(List::stream)
                .toList();
    }

    /** Whether any record, usable or not, says in this way where it is. */
    boolean anySited() {
        return anySited;
    }

    void add(Fields fields) {
        long line = fields.line();
        String who = fields.text(identity);
        BigDecimal stake = fields.number(STAKE);
        Optional<Position> position = siting.position(fields);
        Optional<String> name = siting.name(fields);
        anySited |= position.isPresent() || name.isPresent() || siting.isHalfGiven(fields);
        if (entries.size() + leftOut.size() == Limits.RECORDS) {
            throw fields.error("more than the limit of " + Limits.RECORDS + " records");
        }
        Optional<Place> place = siting == Siting.NONE
                ? Optional.of(NOWHERE)
                : position.map(at -> new Place(at.toString(), at)).or(() -> name.flatMap(Gazetteer::find));
        if (flag(fields, DELINQUENT, false)) {
            leftOut.add(new LeftOut(line, "delinquent"));
        } else if (!flag(fields, ACTIVE, true)) {
            leftOut.add(new LeftOut(line, "inactive"));
        } else if (stake == null || stake.signum() == 0) {
            leftOut.add(new LeftOut(line, stake == null ? "no stake given" : "zero stake"));
        } else if (place.isEmpty()) {
            leftOut.add(new LeftOut(
                    line, name.map(text -> "unknown place " + Cells.quote(text)).orElse("no position")));
        } else {
            keep(who, new Entry(line, stake.stripTrailingZeros(), place.get()));
        }
    }

    ValidatorFile finish() {
        if (entries.isEmpty() && leftOut.isEmpty()) throw InputException.in(path, "the file lists no validators");
        if (entries.isEmpty()) {
            LeftOut first = leftOut.get(0);
            String remedy =
                    siting == Siting.NAME ? "; give a latitude and a longitude, a built-in place, or stakes alone" : "";
            throw InputException.at(
                    path, first.line(), first.reason() + ", and no other validator is usable either" + remedy);
        }
        ValidatorFile file = new ValidatorFile(path, entries, leftOut, note());
        requireTotalFits(file.decimals());
        return siting == Siting.NONE ? new ValidatorFile(path, scattered(file.totalStake()), leftOut, note()) : file;
    }

    private Optional<String> note() {
        return switch (siting) {
            case TWO_COLUMNS, ONE_COLUMN -> Optional.empty();
            case NAME ->
                Optional.of(path
                        + " gives no coordinates, so its validators were put at the built-in places that it names");
            case NONE ->
                Optional.of(
                        path + " gives no positions, so its validators were put in the cities of --geo, by that set's"
                                + " made-up shares of stake; 'afterglow validators' shows where");
        };
    }

    private List<Entry> scattered(BigDecimal total) {
        List<Integer> largestFirst = IntStream.range(0, entries.size())
                .boxed()
                .sorted(Comparator.comparing((Integer i) -> entries.get(i).stake())
                        .reversed())
                .toList();
        List<Place> places = Scatter.placesOf(largestFirst.stream()
                .mapToLong(i -> entries.get(i)
                        .stake()
                        .multiply(SCATTERED_TOTAL)
                        .divide(total, MathContext.DECIMAL128)
                        .longValue())
                .toArray());
        List<Entry> placed = new ArrayList<>(entries);
        for (int rank = 0; rank < places.size(); rank++) {
            Entry entry = entries.get(largestFirst.get(rank));
            placed.set(largestFirst.get(rank), new Entry(entry.line(), entry.stake(), places.get(rank)));
        }
        return placed;
    }

    private void keep(String who, Entry entry) {
        if (entries.size() == Limits.VALIDATORS) {
            throw InputException.at(path, entry.line(), "more than the limit of " + Limits.VALIDATORS + " validators");
        }
        Long earlier = Cells.isMissing(who) ? null : lineOfIdentity.putIfAbsent(who, entry.line());
        if (earlier != null) {
            throw InputException.at(
                    path, entry.line(), "validator " + Cells.quote(who) + " is already on line " + earlier);
        }
        entries.add(entry);
    }

    private void requireTotalFits(int decimals) {
        BigDecimal most = BigDecimal.valueOf(Long.MAX_VALUE, decimals);
        BigDecimal total = BigDecimal.ZERO;
        for (Entry entry : entries) {
            total = total.add(entry.stake());
            if (total.compareTo(most) <= 0) continue;
            String cause = decimals == 0
                    ? "the stakes add up to more than 2^63 - 1; use a larger unit"
                    : "counted exactly, to " + decimals + " decimals, the stakes add up to more than 2^63 - 1 units;"
                            + " round them to fewer decimals";
            throw InputException.at(path, entry.line(), cause);
        }
    }

    private static boolean flag(Fields fields, Column column, boolean ifMissing) {
        String text = fields.text(column);
        if (Cells.isMissing(text)) return ifMissing;
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "y", "t", "1" -> true;
            case "false", "no", "n", "f", "0" -> false;
            default -> throw fields.error(column + " " + Cells.quote(text) + " is neither true nor false");
        };
    }
}
