package dev.afterglow.tools.internal.run;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.fault.FaultScript;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Setting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of both {@code testnet} and {@code simulate}, as a Picocli mixin. */
public final class RunOptions {
    private static final List<Integer> WINTERNITZ_VALUES = List.of(16, 32, 64, 128, 256);
    private static final long MOST_SLOTS = 1_000_000_000;
    private static final int LONGEST_SLOT_MS = 60_000;

    /** A run of the default length goes on this long after its last fault. */
    private static final Duration AFTER_LAST_FAULT = Duration.ofSeconds(10);

    /**
     * What differs between the commands.
     *
     * @param schemes those that the command can run; the first is the default
     * @param wholeSet whether it defaults to a whole validator set, the built-in one if need be, instead of four nodes
     * @param slots the default length; none to run without end
     */
    public record Defaults(List<String> schemes, boolean wholeSet, OptionalLong slots) {}

    @Spec(Spec.Target.MIXEE)
    @Nullable
    CommandSpec command;

    @Mixin
    NetworkOptions network = new NetworkOptions();

    @Option(
            names = "--scheme",
            paramLabel = "NAME",
            split = ",",
            description =
                    "Signature schemes, run one after another: wots (default), wots-full, falcon-512, ml-dsa-44, and"
                            + " the baselines bls and naive-falcon; in simulate also models of others.")
    List<String> schemes = new ArrayList<>();

    @Option(names = "--winternitz", paramLabel = "W", description = "16, 32, 64, 128 or 256 (default).")
    int winternitz = 256;

    @Option(
            names = "--slots",
            paramLabel = "N",
            description = "Slots to count after the warm-up, finalized or skipped.")
    @Nullable
    Long slots;

    @Option(names = "--slot-ms", paramLabel = "MS", description = "Time per slot (default: 400).")
    int slotMs = 400;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Picks the nodes, faults, leaders and relays (default: 1).")
    long seed = 1;

    @Mixin
    FaultOptions faults = new FaultOptions();

    @Mixin
    OutputOptions outputs = new OutputOptions();

    /** Checks every option and output path, and reads the input files. */
    public Experiment prepare(Defaults defaults) {
        List<String> chosen = chooseSchemes(defaults.schemes());
        if (!WINTERNITZ_VALUES.contains(winternitz)) {
            throw new InputException("--winternitz must be 16, 32, 64, 128 or 256, not " + winternitz);
        }
        if (slots != null) Ranges.require("--slots", slots, 1, MOST_SLOTS);
        Ranges.require("--slot-ms", slotMs, 1, LONGEST_SLOT_MS);
        OptionalLong length = slots == null ? defaults.slots() : OptionalLong.of(slots);
        if (length.isEmpty() && chosen.size() > 1) {
            throw new InputException("several schemes need --slots, since they run one after another");
        }

        List<Path> files = Stream.concat(network.files().stream(), Stream.ofNullable(faults.file))
                .toList();
        Destinations destinations = outputs.destinations(files);

        Setting setting = new Setting(arguments(), files);
        Topology topology = network.topology(defaults.wholeSet(), seed, setting);
        Faults faulty = faults.faults(topology.validators(), seed, setting);
        FaultScript script = faults.script(topology.size(), faulty, setting);
        if (slots == null && length.isPresent() && !script.isEmpty()) {
            length = OptionalLong.of(Math.max(
                    length.getAsLong(), script.length().plus(AFTER_LAST_FAULT).toMillis() / slotMs));
        }
        String count = length.isPresent() ? TextTable.number(length.getAsLong()) + " counted, " : "without end, ";
        setting.fact(
                "Slots", count + slotMs + " ms each, after " + RunPlan.WARM_UP_SLOTS + " to warm up; seed " + seed);
        if (given("--winternitz")) setting.fact("Winternitz", "w = " + winternitz);
        RunPlan plan = new RunPlan(
                topology,
                faulty,
                chosen,
                winternitz,
                length,
                Duration.ofMillis(slotMs),
                seed,
                faults.lossShare(),
                script);
        Inputs inputs = new Inputs(Objects.requireNonNull(command))
                .resolved("--nodes", topology.size())
                .resolved("--scheme", chosen)
                .resolved("--slots", length.isPresent() ? length.getAsLong() : null)
                .resolved("--fault", script.faults());
        return new Experiment(plan, setting, inputs, destinations);
    }

    /** Has {@link #prepare} use these stakes, unless the options place the validators. */
    public void keepStakes(ValidatorSet stakes) {
        network.keptStakes = stakes;
    }

    /** Whether the user gave this option, for commands to which a default and a choice are not the same. */
    public boolean given(String option) {
        return Objects.requireNonNull(command).commandLine().getParseResult().hasMatchedOption(option);
    }

    private List<String> arguments() {
        return Objects.requireNonNull(command).commandLine().getParseResult().originalArgs();
    }

    private List<String> chooseSchemes(List<String> known) {
        if (schemes.isEmpty() && given("--scheme")) throw new InputException("--scheme names no scheme");
        if (schemes.isEmpty()) return List.of(known.get(0));
        List<String> chosen = new ArrayList<>();
        for (String name : schemes) {
            String scheme = known.stream()
                    .filter(name.strip()::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> new InputException(
                            "--scheme '" + name + "' is not one that this command runs: " + String.join(", ", known)));
            if (chosen.contains(scheme)) throw new InputException("--scheme names " + scheme + " twice");
            chosen.add(scheme);
        }
        return chosen;
    }
}
