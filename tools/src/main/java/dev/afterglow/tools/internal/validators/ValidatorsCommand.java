package dev.afterglow.tools.internal.validators;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.testnet.internal.input.ValidatorFile;
import dev.afterglow.testnet.internal.input.ValidatorFile.Entry;
import dev.afterglow.testnet.internal.topology.Region;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.Terminal;
import dev.afterglow.tools.internal.cli.TextTable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Shows what was read from a validator file. */
@Command(
        name = "validators",
        description = "Show what a validator file holds, and what is left out and why.",
        footer = {"  afterglow validators validators.csv", "  afterglow validators export.json --json"})
public final class ValidatorsCommand extends Subcommand {
    private static final int LISTED = 20;

    @Parameters(
            paramLabel = "FILE",
            description = "CSV or JSON with stakes, and perhaps coordinates or the names of places.")
    @Nullable
    Path path;

    @Option(names = "--all", description = "List every record, not only the 20 largest and the first 20 left out.")
    boolean all;

    @Option(names = "--json", description = "Print every record as JSON.")
    boolean json;

    @Override
    protected void run() {
        ValidatorFile file = ValidatorFile.read(Objects.requireNonNull(path));
        if (json) {
            Json.print(out(), toJson(file));
            return;
        }
        out().println(TextTable.count(file.entries().size(), "validator") + " with a total stake of "
                + grouped(file.totalStake()) + "; "
                + TextTable.number(file.leftOut().size()) + " left out");
        file.note().ifPresent(note -> out().println("Note: " + Terminal.printable(note)));
        printRegions(file);
        printEntries(file);
        if (!file.leftOut().isEmpty()) printLeftOut(file);
    }

    private static ObjectNode toJson(ValidatorFile file) {
        ObjectNode json = Json.object()
                .put("validators", file.entries().size())
                .put("total_stake", file.totalStake().toPlainString())
                .put("left_out", file.leftOut().size());
        file.note().ifPresent(note -> json.put("note", note));
        ObjectNode reasons = json.putObject("left_out_by_reason");
        file.leftOut().stream()
                .collect(Collectors.groupingBy(ValidatorFile.LeftOut::reason, TreeMap::new, Collectors.counting()))
                .forEach(reasons::put);
        ArrayNode entries = json.putArray("entries");
        for (Entry entry : file.entries()) {
            ObjectNode each = entries.addObject()
                    .put("stake", entry.stake().toPlainString())
                    .put("latitude", entry.position().latitude())
                    .put("longitude", entry.position().longitude());
            if (file.note().isPresent()) each.put("place", entry.place().name());
        }
        return json;
    }

    private void printRegions(ValidatorFile file) {
        BigDecimal total = file.totalStake();
        TextTable table = new TextTable("Region", "Validators", "Share");
        file.entries().stream()
                .collect(Collectors.groupingBy(entry -> Region.of(entry.position()), TreeMap::new, Collectors.toList()))
                .forEach((region, entries) -> {
                    BigDecimal stake = entries.stream().map(Entry::stake).reduce(BigDecimal.ZERO, BigDecimal::add);
                    table.row(region, TextTable.number(entries.size()), share(stake, total));
                });
        print(table, 0);
    }

    private void printEntries(ValidatorFile file) {
        BigDecimal total = file.totalStake();
        List<Entry> listed = listed(file.entries().stream()
                .sorted(Comparator.comparing(Entry::stake).reversed())
                .toList());
        TextTable table = new TextTable("Line", "Stake", "Share", "Latitude", "Longitude", "Region").alignLeft(5);
        for (Entry entry : listed) {
            table.row(
                    entry.line(),
                    grouped(entry.stake()),
                    share(entry.stake(), total),
                    TextTable.number(entry.position().latitude(), 4),
                    TextTable.number(entry.position().longitude(), 4),
                    Region.of(entry.position())
                            + (file.note().isPresent() ? " (" + entry.place().name() + ")" : ""));
        }
        print(table, file.entries().size() - listed.size());
    }

    private void printLeftOut(ValidatorFile file) {
        List<ValidatorFile.LeftOut> listed = listed(file.leftOut());
        TextTable table = new TextTable("Line", "Left out").alignLeft(1);
        listed.forEach(leftOut -> table.row(leftOut.line(), Terminal.printable(leftOut.reason())));
        print(table, file.leftOut().size() - listed.size());
    }

    private <T> List<T> listed(List<T> records) {
        return all ? records : records.subList(0, Math.min(LISTED, records.size()));
    }

    private void print(TextTable table, int unlisted) {
        out().println();
        table.print(out());
        if (unlisted > 0) out().println("and " + TextTable.number(unlisted) + " more; --all lists them");
    }

    private static String grouped(BigDecimal stake) {
        return String.format(Locale.ROOT, "%,." + Math.max(0, stake.scale()) + "f", stake);
    }

    private static String share(BigDecimal stake, BigDecimal total) {
        return TextTable.number(100 * stake.divide(total, MathContext.DECIMAL64).doubleValue(), 2) + "%";
    }
}
