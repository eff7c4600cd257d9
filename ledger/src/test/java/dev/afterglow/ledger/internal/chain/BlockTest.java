package dev.afterglow.ledger.internal.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockTest {
    private static final BlockId PARENT = new BlockId(3, Hash.of(new byte[] {1}));
    private static final List<byte[]> TRANSACTIONS = List.of(new byte[] {1, 2}, new byte[] {3});
    private static final Block BLOCK = new Block(300, PARENT, TRANSACTIONS);

    @Test
    void aHashIsTheStartOfSha512() {
        String abc = "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a";
        assertThat(Hash.of(new byte[] {'a'}, new byte[] {'b', 'c'}))
                .hasToString(abc)
                .isEqualTo(Hash.fromHex(abc));
        assertThatIllegalArgumentException().isThrownBy(() -> Hash.fromHex("ddaf"));
    }

    @Test
    void theHashCoversSlotParentAndTheBoundsOfTransactions() {
        assertThat(List.of(
                        BLOCK,
                        new Block(301, PARENT, TRANSACTIONS),
                        new Block(300, new BlockId(4, PARENT.hash()), TRANSACTIONS),
                        new Block(300, new BlockId(3, Hash.ZERO), TRANSACTIONS),
                        new Block(300, PARENT, List.of(new byte[] {1}, new byte[] {2, 3}))))
                .map(block -> block.id().hash())
                .doesNotHaveDuplicates();
        byte[] header = ByteWriter.encode(BLOCK.header(), BlockHeader::write);
        assertThat(ByteReader.parse(header, BlockHeader::read).id()).isEqualTo(BLOCK.id());
    }

    @Test
    void tinyTransactionsArePackedAndTheBlockStaysTheSame() {
        Random random = new Random(1);
        List<List<byte[]>> parts = new ArrayList<>();
        for (int longest : new int[] {1, 3, 400, 20}) {
            parts.add(Stream.generate(() -> {
                        byte[] transaction = new byte[1 + random.nextInt(longest)];
                        random.nextBytes(transaction);
                        return transaction;
                    })
                    .limit(200)
                    .toList());
        }
        Block plain =
                new Block(300, PARENT, parts.stream().flatMap(List::stream).toList());
        List<List<byte[]>> read = parts.stream()
                .map(part ->
                        ByteReader.parse(ByteWriter.encode(part, Block::writeTransactions), Block::readTransactions))
                .toList();

        for (Block packed : List.of(
                new Block(300, PARENT, Block.joinTransactions(read)),
                ByteReader.parse(ByteWriter.encode(plain, Block::write), Block::read))) {
            assertThat(packed.transactions())
                    .isInstanceOf(PackedTransactions.class)
                    .containsExactlyElementsOf(plain.transactions());
            assertThat(packed.id()).isEqualTo(plain.id());
            assertThat(packed.transactionId(777)).isEqualTo(plain.transactionId(777));
            assertThat(packed.transactionBytes()).isEqualTo(plain.transactionBytes());
        }
    }

    @Test
    void eachTransactionHasItsOwnIdHoweverOftenItIsAsked() {
        for (int index : new int[] {1, 0, 1, 0}) {
            assertThat(BLOCK.transactionId(index)).isEqualTo(Hash.of(TRANSACTIONS.get(index)));
        }
        assertThat(BLOCK.transactionBytes()).isEqualTo(3);
    }

    @Test
    void aBlockHasExactlyOneEncoding() {
        byte[] good = ByteWriter.encode(BLOCK, Block::write);
        assertThat(ByteReader.parse(good, Block::read)).isEqualTo(BLOCK);
        for (int length = 0; length <= good.length + 1; length++) {
            byte[] resized = Arrays.copyOf(good, length);
            if (length != good.length) {
                assertThatThrownBy(() -> ByteReader.parse(resized, Block::read)).isInstanceOf(MalformedException.class);
            }
        }
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            byte[] changed = good.clone();
            changed[random.nextInt(good.length)] = (byte) random.nextInt();
            try {
                assertThat(ByteWriter.encode(ByteReader.parse(changed, Block::read), Block::write))
                        .isEqualTo(changed);
            } catch (MalformedException e) {
                assertThat(changed).isNotEqualTo(good);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 127, 128, 1L << 35, Long.MAX_VALUE})
    void numbersSurviveEncoding(long number) {
        assertThat(ByteReader.parse(new ByteWriter().varint(number).toBytes(), ByteReader::varint))
                .isEqualTo(number);
    }

    /** A padded count, one of 64 bits, a count with nothing behind it, an empty transaction and an oversized one. */
    @ParameterizedTest
    @ValueSource(strings = {"8000", "ffffffffffffffffff01", "ffffffff07", "0100", "01818001"})
    void hostileLengthsAreMalformed(String hex) {
        assertThatThrownBy(() -> ByteReader.parse(HexFormat.of().parseHex(hex), Block::readTransactions))
                .isInstanceOf(MalformedException.class);
    }
}
