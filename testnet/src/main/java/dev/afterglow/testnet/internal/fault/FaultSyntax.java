package dev.afterglow.testnet.internal.fault;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one line of a timeline, such as {@code 10s kill 2}. It throws {@link InputException} with the cause alone. */
final class FaultSyntax {
    private static final Duration LATEST = Duration.ofDays(1);
    private static final BigDecimal ALL = BigDecimal.valueOf(100);
    private static final String VERBS = "kill N, restart N, partition 0,1/2,3, heal, loss PCT or delay N MS";

    private static final String NUMBER = "(\\d{1,12}(?:\\.\\d{1,9})?|\\.\\d{1,9})";
    private static final Pattern TIME_PART = Pattern.compile(NUMBER + " ?(ms|sec|s|min|m|h) ?");
    private static final Pattern LINE =
            Pattern.compile("(.*?)[ :,;]*(kill|restart|partition|heal|loss|delay)\\b[ ,;]*(.*)");
    private static final Pattern LOSS = Pattern.compile(NUMBER + " ?%?");
    private static final Pattern DELAY = Pattern.compile("(\\S+) " + NUMBER + " ?(ms|s)?");
    private static final Map<String, Long> UNIT_MILLIS =
            Map.of("ms", 1L, "s", 1_000L, "sec", 1_000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L);

    private FaultSyntax() {}

    /** Returns a fault for each node that the line names, in a network of this size. */
    static List<TimedFault> parse(String text, int size) {
        Matcher line = LINE.matcher(text.replaceAll("[\\h\\v]+", " ").strip().toLowerCase(Locale.ROOT));
        if (!line.matches()) throw new InputException("expected a time such as 10s, and then " + VERBS);
        Duration at = time(line.group(1));
        String arguments = line.group(3).replaceAll(" ?([,/]) ?", "$1");
        return faults(line.group(2), arguments, size).stream()
                .map(fault -> new TimedFault(at, fault))
                .toList();
    }

    private static List<? extends Fault> faults(String verb, String arguments, int size) {
        if (verb.equals("heal") != arguments.isEmpty()) {
            throw new InputException(
                    verb + (arguments.isEmpty() ? " needs more; write " + VERBS : " takes nothing after it"));
        }
        return switch (verb) {
            case "kill" ->
                NodeList.parse(arguments, size).stream().map(Fault.Kill::new).toList();
            case "restart" ->
                NodeList.parse(arguments, size).stream().map(Fault.Restart::new).toList();
            case "partition" -> List.of(partition(arguments, size));
            case "loss" -> List.of(loss(arguments));
            case "delay" -> delays(arguments, size);
            default -> List.of(new Fault.Heal());
        };
    }

    private static Duration time(String text) {
        if (text.equals("0")) return Duration.ZERO;
        if (text.isEmpty()) throw new InputException("the time is missing; begin with one such as 10s");
        if (text.matches(NUMBER))
            throw new InputException("the time needs a unit, as in " + text + "s or " + text + "ms");
        BigDecimal millis = BigDecimal.ZERO;
        Matcher part = TIME_PART.matcher(text);
        for (int from = 0; from < text.length(); from = part.end()) {
            if (!part.region(from, text.length()).lookingAt()) {
                throw new InputException("'" + text + "' is not a time, such as 10s, 2.5s, 500ms or 1m30s");
            }
            millis = millis.add(millis(part.group(1), part.group(2)));
        }
        if (millis.compareTo(BigDecimal.valueOf(LATEST.toMillis())) > 0)
            throw new InputException("a fault comes within 24 hours");
        return duration(millis);
    }

    private static Fault partition(String text, int size) {
        return Fault.Partition.checked(
                Arrays.stream(text.split("/", -1))
                        .map(side -> NodeList.parse(side, size))
                        .toList(),
                size);
    }

    private static Fault loss(String text) {
        Matcher percent = LOSS.matcher(text);
        if (!percent.matches() || new BigDecimal(percent.group(1)).compareTo(ALL) > 0) {
            throw new InputException("'" + text + "' is not a percentage from 0 to 100, such as 2.5");
        }
        return new Fault.Loss(new BigDecimal(percent.group(1)).movePointLeft(2).doubleValue());
    }

    private static List<Fault.Delay> delays(String text, int size) {
        Matcher delay = DELAY.matcher(text);
        if (!delay.matches()) throw new InputException("delay takes a node and milliseconds, as in 'delay 2 150'");
        BigDecimal millis = millis(delay.group(2), Objects.requireNonNullElse(delay.group(3), "ms"));
        if (millis.compareTo(BigDecimal.valueOf(Fault.Delay.LONGEST.toMillis())) > 0) {
            throw new InputException("a delay is at most " + Fault.Delay.LONGEST.toMillis() + " ms");
        }
        return NodeList.parse(delay.group(1), size).stream()
                .map(node -> new Fault.Delay(node, duration(millis)))
                .toList();
    }

    private static BigDecimal millis(String number, String unit) {
        return new BigDecimal(number).multiply(BigDecimal.valueOf(Objects.requireNonNull(UNIT_MILLIS.get(unit))));
    }

    private static Duration duration(BigDecimal millis) {
        return Duration.ofNanos(millis.movePointRight(6).longValue());
    }
}
