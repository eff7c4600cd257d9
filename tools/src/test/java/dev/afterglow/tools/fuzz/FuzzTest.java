package dev.afterglow.tools.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each target without Jazzer: its seeds, what Jazzer has found, and a few seeded mutants. */
class FuzzTest {
    private static final Path FINDINGS = Path.of("src/test/resources/dev/afterglow/tools/fuzz");
    private static final int MUTANTS = Integer.getInteger("fuzz.mutants", 150);
    private static final byte[] EDGES = {0, 1, 0x7f, (byte) 0x80, (byte) 0xff, '"', ',', '\n'};

    static Set<String> targets() {
        return Fuzzer.names();
    }

    @ParameterizedTest
    @MethodSource("targets")
    void acceptsItsSeedsAndSurvivesFindingsAndMutants(String name, @TempDir Path scratch) throws Exception {
        try (FuzzTarget target = Fuzzer.create(name, scratch)) {
            exercise(name, target);
        }
    }

    @Test
    void everyFindingBelongsToATarget() throws IOException {
        assertThat(list(FINDINGS))
                .isNotEmpty()
                .allMatch(folder -> targets().contains(folder.getFileName().toString()));
    }

    @Test
    void theBoundCatchesAnArrayForEachOneByteTransaction() {
        byte[] transactions = ByteWriter.encode(BlockTarget.TINY_TRANSACTIONS.transactions(), Block::writeTransactions);
        Function<ByteReader, List<byte[]>> unpacked =
                in -> in.list(Integer.MAX_VALUE, item -> item.sized(Block.MAX_TRANSACTION_BYTES));

        assertThatThrownBy(() -> Oracles.canonical(
                        transactions, Oracles.decoder(unpacked), Oracles.encoder(Block::writeTransactions)))
                .hasMessageContaining("decoding 56003 bytes allocated");
    }

    @Test
    void aRootOfEmptyMessagesIsRefusedBeforeTheyAreBuilt() {
        Attested empty = new Attested(
                new Signed(0, new Statement(Kind.SKIP, 1, 0, Hash.ZERO), new byte[0]), new byte[0], new byte[0]);
        FinalityProof proof =
                new FinalityProof(Block.genesis(Hash.ZERO).id(), List.of(), Collections.nCopies(20_000, empty));

        assertThat(Oracles.stable(Wire.encode(new StreamMessage.Root(proof)), Wire::decodeStream, Wire::encode))
                .isEmpty();
    }

    private static void exercise(String name, FuzzTarget target) throws Exception {
        List<byte[]> seeds = target.seeds();
        for (int i = 0; i < seeds.size(); i++) {
            assertThat(run(target, seeds.get(i), "seed " + i))
                    .as("seed %d is accepted", i)
                    .isTrue();
        }
        for (Path finding : list(FINDINGS.resolve(name))) {
            run(target, Files.readAllBytes(finding), finding.toString());
        }
        Random random = new Random(name.hashCode());
        int refused = 0;
        for (int i = 0; i < MUTANTS; i++) {
            byte[] mutant = seeds.get(i % seeds.size());
            do {
                mutant = mutate(mutant, random);
            } while (random.nextBoolean());
            if (!run(target, mutant, "mutant " + i)) refused++;
        }
        assertThat(refused).isPositive();
    }

    private static boolean run(FuzzTarget target, byte[] input, String label) {
        try {
            return Oracles.runBounded(target, input);
        } catch (Exception | AssertionError e) {
            throw new AssertionError(label + " fails: " + HexFormat.of().formatHex(input), e);
        }
    }

    private static byte[] mutate(byte[] input, Random random) {
        if (input.length == 0) return input;
        // Half of the changes go to the start, where the structure is; the rest is often signatures.
        int at = random.nextInt(random.nextBoolean() ? input.length : Math.min(input.length, 64));
        int end = Math.min(input.length, at + 1 + random.nextInt(16));
        return switch (random.nextInt(5)) {
            case 0 -> splice(input, at, at + 1, (byte) (input[at] ^ (1 << random.nextInt(Byte.SIZE))));
            case 1 -> splice(input, at, at + 1, EDGES[random.nextInt(EDGES.length)]);
            case 2 -> splice(input, at, end);
            case 3 -> splice(input, at, at, Arrays.copyOfRange(input, at, end));
            default -> Arrays.copyOf(input, at);
        };
    }

    private static byte[] splice(byte[] input, int from, int to, byte... replacement) {
        return ByteBuffer.allocate(input.length - (to - from) + replacement.length)
                .put(input, 0, from)
                .put(replacement)
                .put(input, to, input.length - to)
                .array();
    }

    private static List<Path> list(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) return List.of();
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }
}
