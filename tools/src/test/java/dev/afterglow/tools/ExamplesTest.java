package dev.afterglow.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.proof.CompactEvidence;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.node.Networks;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.commons.support.ReflectionSupport;

/** The auction and staking examples are projects of their own, so this builds them, runs their tests, and runs them on nodes. */
@Timeout(300)
class ExamplesTest {
    private static final List<String> EXAMPLES = List.of("Auction", "Staking");

    @TempDir
    static Path classes;

    @TempDir
    Path folder;

    @BeforeAll
    static void compile() {
        List<String> arguments = new ArrayList<>(List.of("-Xlint:all,-path", "-Werror", "-proc:none"));
        arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), "-d", classes.toString()));
        for (String example : EXAMPLES) {
            arguments.add(
                    source(example, "main/java/example/" + example + ".java").toString());
            arguments.add(source(example, "test/java/example/" + example + "Test.java")
                    .toString());
        }
        tool("javac", arguments.toArray(String[]::new));
    }

    @TestFactory
    Stream<DynamicTest> theirOwnTestsPass() throws Exception {
        URLClassLoader loader =
                new URLClassLoader(new URL[] {classes.toUri().toURL()}, ExamplesTest.class.getClassLoader());
        List<DynamicTest> tests = new ArrayList<>();
        for (String example : EXAMPLES) {
            Class<?> type = loader.loadClass("example." + example + "Test");
            Arrays.stream(type.getDeclaredMethods())
                    .filter(method -> method.isAnnotationPresent(Test.class))
                    .forEach(method -> tests.add(DynamicTest.dynamicTest(
                            method.getName(),
                            () -> ReflectionSupport.invokeMethod(method, ReflectionSupport.newInstance(type)))));
        }
        assertThat(tests).hasSizeGreaterThan(EXAMPLES.size());
        return tests.stream();
    }

    @Test
    void theyImportNothingInternalAndTheAuctionIsShort() throws IOException {
        for (String example : EXAMPLES) {
            assertThat(source(example, "main/java/example/" + example + ".java"))
                    .content()
                    .doesNotContain(".internal");
            assertThat(source(example, "test/java/example/" + example + "Test.java"))
                    .content()
                    .doesNotContain(".internal");
        }
        assertThat(Files.readAllLines(source("Auction", "main/java/example/Auction.java")))
                .hasSizeLessThan(200);
    }

    /** Pastes the manual's commands into a shell. Only the ports are changed, to free ones, and the slots made shorter. */
    @Test
    void theManualsAuctionRunsOnFourNodes() throws Exception {
        String manual = Files.readString(Path.of("../docs/applications.md"));
        List<String> blocks = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(manual.substring(manual.indexOf("Start four nodes")))
                .results()
                .map(block -> block.group(1))
                .toList();
        jar("Auction");
        try (PastedSession session = new PastedSession(folder)) {
            session.startTestnet(blocks.get(0).strip() + " --slot-ms 50 --winternitz 64");
            String output = session.paste(blocks.get(1));

            String bob = output.replaceFirst("(?s).*revealed amount=400 bidder=(\\w+).*", "$1");
            assertThat(output)
                    .contains("Result: 1\n", "\nprice 400\n", "\nwinner " + bob + "\n", "\n598\n", "Proven at slot");
            assertThat(session.stopTestnet()).isZero();
        }
    }

    @Test
    void stakingSlashesOnRealEvidence() throws Exception {
        List<Home> homes =
                Networks.init(folder, List.of(999, 1), 50, 250, "--app-jar", jar("Staking"), "--dev-accounts", 1);
        String url = Networks.url(homes.get(0));
        try (Node node = Networks.start(homes.get(0))) {
            List<Validator> set = node.genesis().roster().members();
            String offender = set.get(1).id();
            Function<String, Execution> send =
                    data -> Execution.of("send", "--from", "dev0", data, "--rpc", url, "--timeout", 200);
            assertThat(send.apply("bond " + offender + " 50").err()).isEmpty();

            byte[] slash = new ByteWriter()
                    .bytes("slash ".getBytes(UTF_8))
                    .bytes(conflictingVotes(homes.get(1)))
                    .toBytes();
            byte[] forged = slash.clone();
            forged[200] ^= 1;
            assertThat(send.apply("@" + Files.write(folder.resolve("forged"), forged))
                            .err())
                    .contains("does not hold");
            assertThat(send.apply("@" + Files.write(folder.resolve("real"), slash))
                            .out())
                    .containsPattern("slashed amount=50 reporter=\\w+ validator=" + offender);
            assertThat(node.execution().executor().sets().pending().members()).containsExactly(set.get(0));
        }
    }

    private static byte[] conflictingVotes(Home home) throws InterruptedException {
        ScheduledKeys keys =
                new ScheduledKeys(home.genesis().keySchedule(), home.genesis().identities(), 1, home.identity(), 1);
        keys.accept(keys.generate(0, () -> {}));
        Function<Statement, Attested> sign = vote -> keys.attest(new Signed(1, vote, keys.sign(vote)));
        return CompactEvidence.of(new Evidence(
                0,
                sign.apply(new Statement(Kind.NOTAR, 3, 0, Hash.of(new byte[1]))),
                sign.apply(new Statement(Kind.SKIP, 3, 0, Hash.ZERO))));
    }

    /** Puts the jar where Maven would. */
    private Path jar(String example) throws IOException {
        String name = example.toLowerCase(Locale.ROOT);
        Path jar = Files.createDirectories(folder.resolve("examples/" + name + "/target"))
                .resolve(name + ".jar");
        tool(
                "jar",
                "cf",
                jar.toString(),
                "-C",
                classes.toString(),
                ".",
                "-C",
                source(example, "main/resources").toString(),
                ".");
        return jar;
    }

    private static Path source(String example, String file) {
        return Path.of("../examples", example.toLowerCase(Locale.ROOT), "src", file);
    }

    private static void tool(String name, String... arguments) {
        assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }
}
