package dev.afterglow.tools.internal.cli;

import dev.afterglow.tools.Main;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Starts Afterglow in another JVM, as the start script would. */
public final class ChildJvm {
    private ChildJvm() {}

    /** The command line, to which a command and its options are to be added. AFTERGLOW_JAVA_OPTS overrides the options. */
    public static List<String> command(String... jvmOptions) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        Stream.of("jvm.options", "jit.options")
                .flatMap(file -> Resources.text(ChildJvm.class, file).lines())
                .filter(line -> line.startsWith("-"))
                .forEach(command::add);
        // The archive of classes, if the start script found one.
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> option.matches("-XX:SharedArchiveFile=.*|-Djava.security.properties=.*|-Xlog:cds.*"))
                .forEach(command::add);
        if (!choosesCollector(jvmOptions)) {
            command.add("-XX:+UseParallelGC");
        }
        command.addAll(List.of(jvmOptions));
        Pattern.compile("\\s+")
                .splitAsStream(Objects.requireNonNullElse(System.getenv("AFTERGLOW_JAVA_OPTS"), ""))
                .filter(option -> !option.isEmpty())
                .forEach(command::add);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        return command;
    }

    /** A JVM refuses to start with two. */
    private static boolean choosesCollector(String... jvmOptions) {
        Stream<String> inherited = Stream.of(
                        "AFTERGLOW_JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
                .map(name -> System.getenv().getOrDefault(name, ""));
        return Stream.concat(Stream.of(jvmOptions), inherited)
                .anyMatch(Pattern.compile("-XX:\\+Use(Serial|Parallel|G1|Z|Shenandoah|Epsilon)GC")
                        .asPredicate());
    }
}
