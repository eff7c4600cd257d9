package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.ledger.Validator;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands that make a network out of public files. */
class CeremonyTest {
    @TempDir
    static Path folder;

    @BeforeAll
    static void makeValidators() throws IOException {
        succeed("validator new --home @a --listen 127.0.0.1:7400");
        succeed("validator new --home @b --listen b.invalid:7400 --http 127.0.0.1:7401");
        succeed("validator new --home @c --listen 0.0.0.0:9000 --advertise b.invalid:7400");
        succeed("genesis --out @other.json @a");
        String file = Files.readString(folder.resolve("a/validator.json"));
        Files.writeString(folder.resolve("damaged.json"), file.replaceFirst("(\"identity\": \").{8}", "$1AAAAAAAA"));
    }

    @Test
    void genesisTakesStakesAndAddressesFromThePublicFiles() {
        succeed(
                "genesis --out @genesis.json @a/validator.json=3 @b/validator.json --checkpoint-slots 10 --clock-tolerance-ms 5");

        Path file = folder.resolve("genesis.json");
        Genesis genesis = GenesisFile.read(file);
        assertThat(genesis.roster().members()).map(Validator::stake).containsExactly(3L, 1L);
        assertThat(genesis.roster().members())
                .map(Validator::address)
                .containsExactly("127.0.0.1:7400", "b.invalid:7400");
        assertThat(genesis.rules().epochSlots()).isEqualTo(4120);
        assertThat(genesis.rules().clockToleranceMillis()).isEqualTo(5);
        Home second = Home.read(folder.resolve("b"), new Launch(file, UnaryOperator.identity()));
        assertThat(second.validator()).isOne();
        assertThat(second.config().listen().getAddress().isAnyLocalAddress()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            validator new --home @a --listen 127.0.0.1:7400             | never overwritten
            validator new --home @x --listen 0.0.0.0:7400               | --advertise
            validator new --home @x --listen 7400                       | must be a host and a port
            genesis --out @other.json @a                                | never overwritten
            genesis --out @x @a @a/validator.json                       | hold the same identity
            genesis --out @x @b @c                                      | have the same address
            genesis --out @x @a=0                                       | must be a whole number
            genesis --out @x @a=9223372036854775807 @b                  | stake
            genesis --out @x @a/keys/identity.json                      | secret
            genesis --out @x @damaged.json                              | is damaged
            genesis --out @x @a --epoch-slots 10                        | multiple of 4
            genesis --out @x @a --epoch-slots 16 --checkpoint-slots 12  | between checkpoints
            genesis --out @x @a --epoch-slots 16 --genesis-version 1    | need genesis version 2
            node --home @a                                              | --genesis FILE
            node --home @x --genesis @other.json                        | not a validator's home
            node --home @x --genesis @other.json --follow nowhere       | must be a host and a port
            """)
    void aMistakeIsNamedAndWritesNothing(String line, String complaint) {
        Execution refused = run(line);

        assertThat(refused.err()).contains(complaint);
        assertThat(refused.status()).isEqualTo(2);
        assertThat(folder.resolve("x")).doesNotExist();
    }

    private static void succeed(String line) {
        Execution done = run(line);
        assertThat(done.status()).as(done.err()).isZero();
    }

    /** A word that begins with an at sign is a path in the test's folder. */
    private static Execution run(String line) {
        return Execution.of(Stream.of(line.split(" "))
                .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word)
                .toArray());
    }
}
