package dev.afterglow.tools.internal.cli;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.slf4j.event.Level;

/** Sets the level of the log on standard error. Its layout is in simplelogger.properties. */
final class Logging {
    private static final List<String> LEVELS = List.of("trace", "debug", "info", "warn", "error", "off");

    private Logging() {}

    static void start(Level commandDefault) {
        String level = requested().isEmpty() ? commandDefault.name().toLowerCase(Locale.ROOT) : requested();
        if (!LEVELS.contains(level)) {
            throw new InputException("AFTERGLOW_LOG is '" + level + "'; use one of " + String.join(", ", LEVELS));
        }
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", level);
        // The dqs library warns through the JDK's own log, which would take two lines.
        System.setProperty("java.util.logging.SimpleFormatter.format", "%1$tT.%1$tL %4$s %5$s%n");
    }

    static boolean debugRequested() {
        return requested().equals("debug") || requested().equals("trace");
    }

    private static String requested() {
        return Objects.requireNonNullElse(System.getenv("AFTERGLOW_LOG"), "").toLowerCase(Locale.ROOT);
    }
}
