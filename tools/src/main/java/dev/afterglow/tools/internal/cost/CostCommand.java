package dev.afterglow.tools.internal.cost;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.cost.Accounting;
import dev.afterglow.testnet.internal.cost.SchemeModel;
import dev.afterglow.testnet.internal.cost.Schemes;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Prints the DQS paper's communication table for any number of nodes, beside the same from our encoder. */
@Command(
        name = "cost",
        description = "Show message sizes and bytes per node for one certificate, by scheme.",
        footer = {"  afterglow cost --nodes 1000,10000", "  afterglow cost --nodes 750 --scheme bls,wots --json"})
public final class CostCommand extends Subcommand {
    /** The first two figures are by the paper's accounting, the others from our encoder. */
    record Row(
            String scheme,
            int nodes,
            long maxMessageBytes,
            long bytesPerNode,
            long wireMaxMessageBytes,
            long wireBytesPerNode,
            long wireBytesPerPeerPerSlot,
            boolean modelled) {}

    /** The least number of nodes at which a scheme sends less than BLS, if there is one. */
    record Crossover(
            String scheme,
            @Nullable Integer nodes,
            @Nullable Integer wireNodes,
            boolean modelled) {}

    record Costs(List<Row> rows, List<Crossover> overtakesBls) {}

    @Option(names = "--nodes", split = ",", paramLabel = "N", description = "Sizes of network (default: 1000,10000).")
    List<Integer> nodes = List.of(1_000, 10_000);

    @Option(
            names = "--scheme",
            split = ",",
            paramLabel = "NAME",
            completionCandidates = SchemeNames.class,
            description = "Schemes to show (default: all): ${COMPLETION-CANDIDATES}.")
    List<String> schemes = Schemes.NAMES;

    @Option(names = "--winternitz", paramLabel = "W", description = "16, 32, 64, 128 or 256 (default).")
    int winternitz = 256;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    static final class SchemeNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Schemes.NAMES.iterator();
        }
    }

    @Override
    protected void run() {
        if (nodes.isEmpty() || schemes.isEmpty()) {
            throw new InputException((nodes.isEmpty() ? "--nodes" : "--scheme") + " needs at least one value");
        }
        for (int size : nodes) {
            if (size < 1 || size > Accounting.MOST_NODES) {
                throw new InputException(
                        "--nodes must be from 1 to " + TextTable.number(Accounting.MOST_NODES) + ", not " + size);
            }
        }
        List<SchemeModel> models = schemes.stream()
                .distinct()
                .map(name -> Schemes.named(name, winternitz))
                .toList();
        Costs costs = new Costs(rows(models), crossovers(models));
        if (json) {
            Json.print(out(), costs);
        } else {
            CostTable.print(costs, out());
        }
    }

    private List<Row> rows(List<SchemeModel> models) {
        return nodes.stream()
                .distinct()
                .flatMap(size -> models.stream().map(scheme -> row(scheme, size)))
                .toList();
    }

    private static Row row(SchemeModel scheme, int size) {
        Accounting.Cost paper = Accounting.PAPER.of(scheme, size);
        Accounting.Cost wire = Accounting.WIRE.of(scheme, size);
        return new Row(
                scheme.name(),
                size,
                paper.maxMessageBytes(),
                paper.bytesPerNode(),
                wire.maxMessageBytes(),
                wire.bytesPerNode(),
                Math.round(Accounting.slotBytesPerPeer(scheme, size)),
                !scheme.implemented());
    }

    private List<Crossover> crossovers(List<SchemeModel> models) {
        SchemeModel bls = Schemes.named("bls", winternitz);
        return models.stream()
                .filter(scheme -> !scheme.name().equals(bls.name()))
                .map(scheme -> new Crossover(
                        scheme.name(),
                        orNull(Accounting.PAPER.overtakes(scheme, bls)),
                        orNull(Accounting.WIRE.overtakes(scheme, bls)),
                        !scheme.implemented()))
                .toList();
    }

    private static @Nullable Integer orNull(OptionalInt value) {
        return value.isPresent() ? value.getAsInt() : null;
    }
}
