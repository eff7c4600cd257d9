package dev.afterglow.tools.internal.deploy;

import dev.afterglow.tools.internal.cli.Resources;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Fills the {@code @NAME@} marks of a YAML resource. These are text, since their comments are for the operator. */
final class Template {
    private static final Pattern MARK = Pattern.compile("@([A-Z_]+)@");

    private Template() {}

    /** A mark on a line of its own takes any number of lines, which get its indentation. */
    static String fill(String resource, Map<String, String> values) {
        return Resources.text(Template.class, resource)
                .lines()
                .map(line -> fillLine(line, values))
                .collect(Collectors.joining());
    }

    private static String fillLine(String line, Map<String, String> values) {
        Matcher alone = MARK.matcher(line.strip());
        if (!alone.matches()) {
            return MARK.matcher(line).replaceAll(mark -> Matcher.quoteReplacement(value(mark.group(1), values))) + "\n";
        }
        String indentation = line.substring(0, line.indexOf('@'));
        return value(alone.group(1), values)
                .lines()
                .map(inner -> (inner.isEmpty() ? "" : indentation + inner) + "\n")
                .collect(Collectors.joining());
    }

    private static String value(String mark, Map<String, String> values) {
        String value = values.get(mark);
        if (value == null) throw new AssertionError("no value for " + mark);
        return value;
    }
}
