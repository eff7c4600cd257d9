package dev.afterglow.tools.internal.run;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.fault.FaultScript;
import dev.afterglow.testnet.internal.fault.TimedFault;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Setting;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that say what goes wrong in a run. */
final class FaultOptions {
    private static final BigDecimal ALL = BigDecimal.valueOf(100);
    private static final int FAULTS_SHOWN = 8;
    private static final Fraction BYZANTINE_BOUND = new Fraction(1, 5);

    @Option(
            names = "--crash",
            paramLabel = "PCT",
            converter = Percent.class,
            description = "Validators with at most this much stake are down.")
    BigDecimal crash = BigDecimal.ZERO;

    @Option(
            names = "--byzantine",
            paramLabel = "PCT",
            converter = Percent.class,
            description = "Validators with at most this much stake misbehave.")
    BigDecimal byzantine = BigDecimal.ZERO;

    @Option(names = "--loss", paramLabel = "PCT", converter = Percent.class, description = "Datagrams lost.")
    BigDecimal loss = BigDecimal.ZERO;

    @Option(
            names = "--fault",
            paramLabel = "'TIME WHAT'",
            description =
                    "A fault at a time after the first counted slot began, such as '10s kill 2'; repeatable. Also 'restart N', 'partition 0,1/2,3', 'loss PCT', 'delay N MS', and 'heal', which ends the last three.")
    List<String> timed = new ArrayList<>();

    @Option(names = "--faults", paramLabel = "FILE", description = "Such faults, one on each line.")
    @Nullable
    Path file;

    static final class Percent implements ITypeConverter<BigDecimal> {
        @Override
        public BigDecimal convert(String text) {
            BigDecimal value =
                    text.matches("(\\d{1,3}|\\d{0,3}\\.\\d{1,20})%?") ? new BigDecimal(text.replace("%", "")) : null;
            if (value == null || value.compareTo(ALL) > 0) {
                throw new TypeConversionException("'" + text + "' is not a percentage from 0 to 100");
            }
            return value;
        }
    }

    double lossShare() {
        return loss.movePointLeft(2).doubleValue();
    }

    Faults faults(ValidatorSet validators, long seed, Setting setting) {
        if (crash.add(byzantine).compareTo(ALL) >= 0) {
            throw new InputException(
                    "--crash and --byzantine must add up to less than 100, or no node is left to measure");
        }
        Faults faults = Faults.choose(validators, crash, byzantine, seed);
        List<String> parts = new ArrayList<>();
        if (faults.crashedStake() > 0)
            parts.add(faults.crashed().length + " down" + share(faults.crashedStake(), validators));
        if (faults.byzantineStake() > 0) {
            parts.add(faults.byzantine().length + " byzantine" + share(faults.byzantineStake(), validators));
        }
        if (loss.signum() > 0) parts.add(loss.toPlainString() + "% of datagrams lost");
        if (!parts.isEmpty()) setting.fact("Faults", String.join(", ", parts));

        if (crash.signum() > 0 && faults.crashedStake() == 0) setting.note(noneFits("--crash", crash));
        if (byzantine.signum() > 0 && faults.byzantineStake() == 0) setting.note(noneFits("--byzantine", byzantine));
        if (faults.byzantineStake() >= validators.leastStake(BYZANTINE_BOUND)) {
            setting.note("the protocol is safe only while byzantine stake is under 20%");
        }
        return faults;
    }

    FaultScript script(int nodes, Faults faulty, Setting setting) {
        List<FaultScript.Line> lines = new ArrayList<>();
        if (file != null) lines.addAll(FaultScript.Line.allOf(TextFile.read(file)));
        timed.forEach(text -> lines.add(new FaultScript.Line(text, "--fault '" + text + "'")));
        FaultScript script = FaultScript.of(lines, nodes, faulty);
        if (script.isEmpty()) return script;

        int more = script.faults().size() - FAULTS_SHOWN;
        String first = script.faults().stream()
                .limit(FAULTS_SHOWN)
                .map(TimedFault::toString)
                .collect(Collectors.joining("; "));
        setting.fact("Timeline", first + (more > 0 ? "; and " + TextTable.number(more) + " more" : ""));
        return script;
    }

    private static String share(long stake, ValidatorSet validators) {
        return " (" + TextTable.number(100.0 * stake / validators.totalStake(), 1) + "% of stake)";
    }

    private static String noneFits(String option, BigDecimal percent) {
        return option + " " + percent.toPlainString()
                + " has no effect: no validator that is left holds so little stake";
    }
}
