package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.input.ValidatorFile.Entry;
import dev.afterglow.testnet.internal.input.ValidatorFile.LeftOut;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sorts the records of a validator file, whatever its format, into usable and left out. */
final class ValidatorRecords {
    /** One record as found. The texts are empty where the file has none. */
    record Found(
            long line,
            String identity,
            @Nullable BigDecimal stake,
            @Nullable BigDecimal latitude,
            @Nullable BigDecimal longitude,
            String delinquent,
            String active) {}

    private final Path path;
    private final List<Entry> entries = new ArrayList<>();
    private final List<LeftOut> leftOut = new ArrayList<>();
    private final Map<String, Long> lineOfIdentity = new HashMap<>();

    ValidatorRecords(Path path) {
        this.path = path;
    }

    void add(Found found) {
        long line = found.line();
        BigDecimal stake = found.stake();
        if (entries.size() + leftOut.size() == Limits.RECORDS) {
            throw InputException.at(path, line, "more than the limit of " + Limits.RECORDS + " records");
        }
        if (flag(line, "delinquent", found.delinquent(), false)) {
            leftOut.add(new LeftOut(line, "delinquent"));
        } else if (!flag(line, "is_active", found.active(), true)) {
            leftOut.add(new LeftOut(line, "inactive"));
        } else if (stake == null || stake.signum() == 0) {
            leftOut.add(new LeftOut(line, stake == null ? "no stake given" : "zero stake"));
        } else if (found.latitude() == null || found.longitude() == null) {
            leftOut.add(new LeftOut(line, "no position"));
        } else {
            Position position = new Position(
                    found.latitude().doubleValue(), found.longitude().doubleValue());
            keep(found.identity(), new Entry(line, stake.stripTrailingZeros(), position));
        }
    }

    ValidatorFile finish() {
        if (entries.isEmpty() && leftOut.isEmpty()) throw InputException.in(path, "the file lists no validators");
        if (entries.isEmpty()) {
            LeftOut first = leftOut.get(0);
            throw InputException.at(path, first.line(), first.reason() + ", and no other validator is usable either");
        }
        ValidatorFile file = new ValidatorFile(path, entries, leftOut);
        requireTotalFits(file.decimals());
        return file;
    }

    private void keep(String identity, Entry entry) {
        if (entries.size() == Limits.VALIDATORS) {
            throw InputException.at(path, entry.line(), "more than the limit of " + Limits.VALIDATORS + " validators");
        }
        Long earlier = Cells.isMissing(identity) ? null : lineOfIdentity.putIfAbsent(identity, entry.line());
        if (earlier != null) {
            throw InputException.at(
                    path, entry.line(), "validator " + Cells.quote(identity) + " is already on line " + earlier);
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

    private boolean flag(long line, String name, String text, boolean ifMissing) {
        if (Cells.isMissing(text)) return ifMissing;
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "y", "t", "1" -> true;
            case "false", "no", "n", "f", "0" -> false;
            default ->
                throw InputException.at(path, line, name + " " + Cells.quote(text) + " is neither true nor false");
        };
    }
}
