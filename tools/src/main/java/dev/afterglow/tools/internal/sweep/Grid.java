package dev.afterglow.tools.internal.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.cli.Cli;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.cli.Version;
import dev.afterglow.tools.internal.report.Setting;
import dev.afterglow.tools.internal.run.Experiment;
import dev.afterglow.tools.internal.run.Inputs;
import dev.afterglow.tools.internal.run.Sweepable;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.ParameterException;

/** All the runs of a sweep. Each has been checked by its own command, so that none is refused hours later. */
final class Grid {
    private static final int MOST_RUNS = 10_000;

    final Target target;
    final List<Axis> axes = new ArrayList<>();
    final Axis seeds;
    final List<Point> points;

    /** Seed after seed, so that a sweep that is cut short covers every point, and paired runs are close in time. */
    final List<Run> runs = new ArrayList<>();

    private final List<MirroredOptions.Given> fixed = new ArrayList<>();

    /** By label, the text of each combination and seed that has one. */
    private final Map<String, List<String>> facts = new LinkedHashMap<>();

    private final Set<String> notes = new LinkedHashSet<>();

    Grid(Target target, List<MirroredOptions.Given> given, String seedList) throws IOException {
        this.target = target;
        for (MirroredOptions.Given option : given) {
            if (option.sort() == MirroredOptions.Sort.NUMBER)
                axes.add(Axis.parse(option.name(), option.values().get(0)));
            else fixed.add(option);
        }
        files().forEach(Grid::requireRereadable);
        seeds = Axis.parse("--seeds", seedList);
        requireFew(1);
        points = Point.allOf(axes);
        for (BigDecimal seed : seeds.values()) {
            for (Point point : points) addRuns(point, wholeSeed(seed));
        }
    }

    List<String> schemes() {
        return runs.stream().map(Run::scheme).distinct().toList();
    }

    List<Axis> varying() {
        return axes.stream().filter(Axis::varies).toList();
    }

    List<Path> files() {
        return fixed.stream()
                .filter(option -> option.sort() == MirroredOptions.Sort.FILE)
                .map(option -> Path.of(option.values().get(0)))
                .toList();
    }

    /** Returns, by option, what two sweeps must share for one to go on with the other's runs. A file may have moved. */
    Map<String, String> identity() {
        Map<String, String> identity = new TreeMap<>();
        for (MirroredOptions.Given option : fixed) {
            JsonNode file = runs.get(0).inputs().path("files").path(Inputs.keyOf(option.name()));
            identity.put(
                    option.name(),
                    file.isObject() ? "SHA-256 " + file.path("sha256").asText() : String.join("; ", option.values()));
        }
        axes.forEach(axis -> identity.put(axis.option(), axis.spelled()));
        identity.put("--scheme", String.join(",", schemes()));
        identity.put("--seeds", seeds.spelled());
        identity.put("the command", target.command());
        identity.put("the release", Version.describe());
        return identity;
    }

    /** Describes the sweep in words. */
    Setting setting(List<String> arguments) {
        Setting setting = new Setting(arguments, files());
        if (target == Target.SIMULATE) setting.simulated();
        String lists = varying().stream()
                .map(axis -> axis.option() + " " + axis.spelled() + "; ")
                .collect(Collectors.joining());
        setting.fact(
                "Sweep",
                lists + TextTable.count(seeds.values().size(), "seed") + "; " + TextTable.count(runs.size(), "run"));
        facts.forEach((label, texts) -> {
            boolean always = Collections.frequency(texts, texts.get(0))
                    == points.size() * seeds.values().size();
            setting.fact(label, texts.get(0) + (always ? "" : " (in some runs)"));
        });
        notes.stream().filter(note -> !setting.notes().contains(note)).forEach(setting::note);
        return setting;
    }

    private void addRuns(Point point, long seed) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(target.command(), "--json", "--seed=" + seed));
        arguments.addAll(point.arguments());
        fixed.forEach(option -> option.values().forEach(value -> arguments.add(option.name() + "=" + value)));
        target.addDefaults(arguments);
        try (Experiment checked = check(arguments, point, seed)) {
            requireFew(checked.plan().schemes().size());
            checked.setting()
                    .facts()
                    .forEach((label, text) -> facts.computeIfAbsent(label, unused -> new ArrayList<>())
                            .add(text));
            notes.addAll(checked.setting().notes());

            arguments.removeIf(argument -> argument.startsWith("--scheme=") || argument.startsWith("--slots="));
            arguments.add("--slots=" + checked.plan().slots().orElseThrow());
            JsonNode inputs = checked.inputs().json();
            for (String scheme : checked.plan().schemes()) {
                List<String> own = Stream.concat(arguments.stream(), Stream.of("--scheme=" + scheme))
                        .toList();
                runs.add(new Run(point, scheme, seed, own, inputs));
            }
        }
    }

    private Experiment check(List<String> arguments, Point point, long seed) throws IOException {
        try {
            return ((Sweepable) Cli.parse(arguments)).check();
        } catch (InputException | ParameterException e) {
            // What fails the first run may have nothing to do with its values.
            String where = runs.isEmpty()
                    ? ""
                    : "with " + String.join(" ", point.arguments())
                            + (point.values().isEmpty() ? "" : " ") + "--seed=" + seed + ": ";
            throw new InputException(where + e.getMessage(), e);
        }
    }

    private void requireFew(int schemes) {
        double count = axes.stream().mapToDouble(axis -> axis.values().size()).reduce(1, (a, b) -> a * b)
                * seeds.values().size()
                * schemes;
        if (count > MOST_RUNS) {
            throw new InputException("a sweep has at most " + TextTable.number(MOST_RUNS)
                    + " runs, and these lists make " + TextTable.number(count, 0));
        }
    }

    private static long wholeSeed(BigDecimal seed) {
        try {
            return seed.longValueExact();
        } catch (ArithmeticException e) {
            throw new InputException("--seeds takes whole numbers of up to 18 digits, not " + Axis.spell(seed), e);
        }
    }

    private static void requireRereadable(Path file) {
        if (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)) {
            throw InputException.in(file, "every run of a sweep reads this again, so it must be a file and not a pipe");
        }
    }
}
