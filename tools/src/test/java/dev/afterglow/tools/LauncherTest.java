package dev.afterglow.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.afterglow.tools.internal.cli.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The start script, in front of a "java" that tells what it was given, and a real JVM in the POSIX locale. */
class LauncherTest {
    /** In the shell's notation, so that it arrives whatever this JVM's own locale is. */
    private static final String CAFE = "$'caf\\303\\251'";

    @TempDir
    Path folder;

    @BeforeEach
    void install() throws IOException {
        Files.createDirectory(folder.resolve("lib"));
        Path bin = Files.createDirectory(folder.resolve("bin"));
        Files.copy(Path.of("src/main/dist/bin/afterglow"), bin.resolve("afterglow"));
        Files.writeString(bin.resolve("java"), "#!/bin/sh\necho \"$@\"\nlocale charmap\ncat missing\n");
        Files.setPosixFilePermissions(bin.resolve("java"), PosixFilePermissions.fromString("rwx------"));
    }

    @ParameterizedTest
    @CsvSource({
        "-XX:+UseLargePages -XX:ParallelGCThreads=2, true",
        "-XX:+UseMaximumCompactionOnSystemGC, true",
        "-Xmx1g -XX:+UseG1GC, false",
        "-XX:+UseZGC, false"
    })
    void theCollectorIsParallelUnlessAnotherIsNamed(String options, boolean parallel) throws Exception {
        String command = shell("AFTERGLOW_JAVA_OPTS='" + options + "' JAVA_HOME=. bash bin/afterglow status");
        assertThat(command).contains(options);
        assertThat(command.contains("-XX:+UseParallelGC")).isEqualTo(parallel);
    }

    @ParameterizedTest
    @CsvSource({"LC_ALL=POSIX", "LC_ALL=xx_XX.UTF-8", "LC_ALL=C.UTF-8 LANGUAGE=de"})
    void javaGetsUtf8AndEnglishSystemMessages(String locale) throws Exception {
        assumeTrue(shell("LC_ALL=C.UTF-8 locale charmap").equals("UTF-8\n"), "this system has no C.UTF-8");
        assertThat(shell(locale + " JAVA_HOME=. bash bin/afterglow status")).contains("\nUTF-8\n", "No such file");
    }

    @Test
    void withoutTheScriptAMemoIsRefusedRatherThanDamaged() throws Exception {
        assumeTrue(System.getProperty("os.name").equals("Linux"), "elsewhere Java always decodes UTF-8");
        String output = shell(
                "LC_ALL=POSIX \"$@\" transfer --from dev0 --to dev1 --amount 1 --rpc 127.0.0.1:0 --memo " + CAFE
                        + "; echo $?",
                ChildJvm.command("-XX:TieredStopAtLevel=1").toArray(String[]::new));
        assertThat(output).contains("'caf??'", "locale POSIX", "C.UTF-8").endsWith("\n2\n");
    }

    private String shell(String script, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of("bash", "-c", script, "bash"));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        process.waitFor();
        return output;
    }
}
