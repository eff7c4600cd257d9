package dev.afterglow.tools.internal.sweep;

import dev.afterglow.tools.internal.run.Inputs;
import dev.afterglow.tools.internal.run.Sweepable;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Gives a sweep the options of the command that it runs, as text, so that the two cannot drift apart. */
final class MirroredOptions {
    private static final Set<Class<?>> NUMBERS =
            Set.of(int.class, Integer.class, long.class, Long.class, double.class, Double.class, BigDecimal.class);

    /** The sweep picks the seeds, and a kept network would carry one run into the next. */
    private static final Set<String> LEFT_OUT = Set.of("--seed", "--dir", "--reset");

    /** What a mirror stands for. */
    enum Sort {
        NUMBER,
        FILE,
        FLAG,
        TEXT
    }

    /** An option that the user gave, with each value as it was typed. */
    record Given(String name, Sort sort, List<String> values) {}

    private MirroredOptions() {}

    static void addTo(CommandSpec sweep, Sweepable command) {
        for (OptionSpec option : CommandSpec.forAnnotatedObject(command).options()) {
            String name = option.longestName();
            if (LEFT_OUT.contains(name) || Inputs.OUTPUTS.contains(name)) continue;
            Sort sort = sortOf(option);
            OptionSpec.Builder mirror = OptionSpec.builder(option.names())
                    .description(option.description())
                    .hidden(option.hidden())
                    .paramLabel(option.paramLabel() + (sort == Sort.NUMBER ? ",..." : ""))
                    .userObject(sort);
            if (sort == Sort.FLAG) mirror.type(boolean.class);
            else if (option.isMultiValue()) mirror.type(List.class).auxiliaryTypes(String.class);
            else mirror.type(String.class);
            sweep.addOption(mirror.build());
        }
    }

    /** Returns the mirrors that a command line named, in its order. */
    static List<Given> given(CommandSpec sweep) {
        List<Given> given = new ArrayList<>();
        for (OptionSpec option : sweep.commandLine().getParseResult().matchedOptionsSet()) {
            if (!(option.userObject() instanceof Sort sort)) continue;
            List<String> values = sort == Sort.FLAG
                    ? List.of(String.valueOf(option.<Object>getValue()))
                    : option.originalStringValues();
            given.add(new Given(option.longestName(), sort, List.copyOf(values)));
        }
        return given;
    }

    private static Sort sortOf(OptionSpec option) {
        // A port is a number, but nothing to measure against.
        if (NUMBERS.contains(option.type()) && !option.longestName().endsWith("-port")) return Sort.NUMBER;
        if (option.type() == Path.class) return Sort.FILE;
        return option.arity().max() == 0 ? Sort.FLAG : Sort.TEXT;
    }
}
