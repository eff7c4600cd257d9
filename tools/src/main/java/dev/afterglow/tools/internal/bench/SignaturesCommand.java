package dev.afterglow.tools.internal.bench;

import dev.afterglow.consensus.node.internal.baseline.Bls;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.internal.hash.HashKernel;
import dev.afterglow.dqs.internal.hash.Kernels;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times WOTS-TS beside the other post-quantum signature schemes, and beside BLS. */
@Command(
        name = "signatures",
        description = "Time key generation, signing and verification in each signature scheme.",
        footer = "  afterglow bench signatures --scheme wots-256,falcon-512")
final class SignaturesCommand extends Subcommand {
    private static final int MAX_MILLIS = 60_000;

    /** Bouncy Castle's schemes are far more code than WOTS-TS, and the JIT needs longer to reach their speed. */
    private static final int LIBRARY_TIME_FACTOR = 3;

    @Option(
            names = "--scheme",
            split = ",",
            paramLabel = "NAME",
            description = "Rows to measure: wots-16, wots-32, wots-64, wots-128, wots-256 (or wots, for those five),"
                    + " falcon-512, ml-dsa-44, slh-dsa-128, xmss, sqisign, hawk-512, and the baseline's bls,"
                    + " bls-1000 and ed25519. Default: all.")
    List<String> schemes = new ArrayList<>();

    @Option(
            names = "--millis",
            paramLabel = "MS",
            description =
                    "CPU time for each WOTS-TS and baseline figure; the others get three times that, and at least one run."
                            + " Default: ${DEFAULT-VALUE}.")
    int millis = 250;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    protected void run() {
        if (millis < 1 || millis > MAX_MILLIS) {
            throw new InputException("--millis must be from 1 to " + MAX_MILLIS + ", not " + millis);
        }
        List<LibraryScheme> library = LibraryScheme.all();
        List<String> known = new ArrayList<>();
        Arrays.stream(Winternitz.values()).map(SignaturesCommand::nameOf).forEach(known::add);
        library.stream().map(LibraryScheme::name).forEach(known::add);
        known.addAll(BlsBench.ROWS);
        List<String> chosen = withoutUnavailable(choose(known));
        SignatureReport report = measure(chosen, library);
        if (json) {
            Json.print(out(), report.toJson());
        } else {
            report.print(out());
        }
    }

    private List<String> choose(List<String> known) {
        List<String> chosen = new ArrayList<>();
        for (String asked : schemes) {
            String name = asked.strip().toLowerCase(Locale.ROOT);
            List<String> matches = known.stream()
                    .filter(scheme -> scheme.equals(name) || scheme.startsWith(name + "-"))
                    .toList();
            if (matches.isEmpty()) {
                throw new InputException("unknown scheme '" + asked + "'; choose from " + String.join(", ", known));
            }
            chosen.addAll(matches);
        }
        return schemes.isEmpty() ? known : chosen.stream().distinct().toList();
    }

    /** Without blst, the other rows are still worth having, unless its own were asked for. */
    private List<String> withoutUnavailable(List<String> chosen) {
        List<String> others =
                chosen.stream().filter(row -> !row.startsWith(BlsBench.VOTE)).toList();
        try {
            if (others.size() < chosen.size()) {
                Bls.requireLibrary();
            }
            return chosen;
        } catch (InputException e) {
            if (!schemes.isEmpty()) {
                throw e;
            }
            err().println("Warning: " + e.getMessage());
            return others;
        }
    }

    private SignatureReport measure(List<String> chosen, List<LibraryScheme> library) {
        Map<String, SignatureSpeed> rows = new LinkedHashMap<>();
        Map<String, SignatureSpeed> byKernel = new LinkedHashMap<>();
        Duration budget = Duration.ofMillis(millis);
        try (ProgressLine progress = new ProgressLine(err())) {
            HashKernel inUse = Kernels.current();
            for (Winternitz parameters : Winternitz.values()) {
                if (chosen.contains(nameOf(parameters))) {
                    progress.update(rows.size(), chosen.size(), "measuring " + nameOf(parameters));
                    boolean compare = parameters == Winternitz.W256;
                    List<HashKernel> kernels = compare ? Kernels.all() : List.of(inUse);
                    List<SignatureSpeed> speeds = WotsBench.measure(parameters, kernels, new Stopwatch(budget));
                    rows.put(nameOf(parameters), speeds.get(kernels.indexOf(inUse)));
                    for (int i = 0; compare && i < kernels.size(); i++) {
                        byKernel.put(kernels.get(i).name(), speeds.get(i));
                    }
                }
            }
            for (LibraryScheme scheme : library) {
                if (chosen.contains(scheme.name())) {
                    progress.update(rows.size(), chosen.size(), "measuring " + scheme.name());
                    rows.put(scheme.name(), scheme.measure(new Stopwatch(budget.multipliedBy(LIBRARY_TIME_FACTOR))));
                }
            }
            for (String row : BlsBench.ROWS) {
                if (chosen.contains(row)) {
                    progress.update(rows.size(), chosen.size(), "measuring " + row);
                    rows.put(row, BlsBench.measure(row, new Stopwatch(budget)));
                }
            }
            return new SignatureReport(inUse.name(), rows, byKernel);
        }
    }

    private static String nameOf(Winternitz parameters) {
        return "wots-" + parameters.w();
    }
}
