package dev.afterglow.consensus.core.internal.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.FakeKeys;
import dev.afterglow.consensus.core.Fixtures;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class WireTest {
    private static final BlockId BLOCK = new BlockId(300, new Hash(-1, -1, -1, -1));
    private static final String HASH = "ff".repeat(32);
    private static final String ID = "ac02" + HASH;
    private static final Signed SKIP = new Signed(3, Fixtures.statement(Kind.SKIP, BLOCK), new byte[] {9});
    private static final Attested ATTESTED = FakeKeys.attested(SKIP);

    private static final Map<String, StreamMessage> STREAM = new TreeMap<>(Map.of(
            "00ac0201",
            new StreamMessage.Status(300, true),
            "0101" + "0302ac020109",
            new StreamMessage.Resend(List.of(SKIP)),
            "0201" + "0302ac020109" + "00",
            new StreamMessage.Witness(List.of(SKIP), false),
            "030405020607",
            new StreamMessage.Batch(new KeyBatch(4, 5, new byte[] {6, 7})),
            "040405",
            new StreamMessage.BatchRequest(4, 5),
            "05",
            new StreamMessage.RootRequest(),
            "0601" + ID + "01ad02" + ID + HASH + "010103" + "01" + "0302ac020109" + "010100",
            new StreamMessage.Root(new FinalityProof(
                    BLOCK, List.of(new BlockHeader(301, BLOCK, BLOCK.hash(), null)), List.of(ATTESTED))),
            "07" + ID + "07",
            new StreamMessage.BlockRequest(BLOCK, 7),
            "08" + ID + "01ad02" + ID + "010108",
            new StreamMessage.Blocks(BLOCK, List.of(new Block(301, BLOCK, List.of(new byte[] {8}))))));

    static {
        STREAM.put("09", new StreamMessage.Follow());
        STREAM.put("0a01" + "0302ac020109", new StreamMessage.Shortcut(List.of(SKIP)));
    }

    @Test
    void votesAndApprovalsArePinned() {
        Map<Kind, String> heads = new EnumMap<>(Kind.class);
        heads.put(Kind.NOTAR, "00" + ID);
        heads.put(Kind.NOTAR_FALLBACK, "01ac0202" + HASH);
        heads.put(Kind.SKIP, "02ac02");
        heads.put(Kind.SKIP_FALLBACK, "03ac02");
        heads.put(Kind.FINAL, "04ac02");
        heads.put(Kind.APPROVE_NOTAR, "05" + ID);
        heads.put(Kind.APPROVE_NOTAR_BY_REFERENCE, "06ac02");
        heads.put(Kind.APPROVE_NOTAR_FALLBACK, "07ac0206" + HASH);
        heads.put(Kind.APPROVE_SKIP, "08ac02");
        heads.put(Kind.APPROVE_FINAL, "09ac02");
        heads.put(Kind.APPROVE_FAST_FINAL, "0aac02");
        heads.forEach((kind, head) -> {
            Statement statement =
                    new Statement(kind, 300, kind.allowance() - 1, kind.namesHash() ? BLOCK.hash() : Hash.ZERO);
            checkDatagram(new Signed(3, statement, new byte[] {1, 2}), head + "0102");
        });
    }

    @Test
    void aShredIsPinned() {
        checkDatagram(new Shred(300, 2, 63, new byte[144], new byte[] {7}), "0bac02023f" + "00".repeat(144) + "07");
    }

    @Test
    void streamMessagesArePinned() {
        STREAM.forEach((hex, message) -> {
            assertThat(HexFormat.of().formatHex(Wire.encode(message))).isEqualTo(hex);
            assertThat(Wire.decodeStream(bytes(hex))).usingRecursiveComparison().isEqualTo(message);
        });
    }

    @Test
    void datagramsOutsideTheFormatAreRefused() {
        String path = "00".repeat(144);
        List<String> refused = List.of(
                "",
                "0c01",
                "01ac0203" + HASH,
                "0b010040" + path + "07",
                "0b010000" + path,
                "0b010000" + path + "00".repeat(961));
        for (String hex : refused) {
            assertThatThrownBy(() -> Wire.decodeDatagram(3, bytes(hex))).isInstanceOf(MalformedException.class);
        }
    }

    @Test
    void aStreamMessageThatIsCutOrTooLongIsRefused() {
        for (String hex : STREAM.keySet()) {
            byte[] whole = bytes(hex);
            IntStream.rangeClosed(0, whole.length + 1)
                    .filter(length -> length != whole.length)
                    .forEach(length -> assertThatThrownBy(() -> Wire.decodeStream(Arrays.copyOf(whole, length)))
                            .isInstanceOf(MalformedException.class));
        }
    }

    @Test
    void aDamagedStreamMessageIsRefusedOrReadAsWhatItSays() {
        Random random = new Random(1);
        for (String hex : STREAM.keySet()) {
            for (int round = 0; round < 1000; round++) {
                byte[] damaged = bytes(hex);
                damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
                byte[] again;
                try {
                    again = Wire.encode(Wire.decodeStream(damaged));
                } catch (MalformedException refused) {
                    continue;
                }
                assertThat(again).isEqualTo(damaged);
            }
        }
    }

    @Test
    void proofsAndEvidenceOfAnUnknownVersionAreRefused() {
        Evidence evidence = new Evidence(
                0, ATTESTED, Fixtures.signedBy(Kind.FINAL, BLOCK, 3).get(0));
        byte[] bytes = ByteWriter.encode(evidence, Evidence::write);
        assertThat(ByteReader.parse(bytes, Evidence::read))
                .usingRecursiveComparison()
                .isEqualTo(evidence);
        bytes[0] = 3;
        assertThatThrownBy(() -> ByteReader.parse(bytes, Evidence::read))
                .hasMessageContaining("evidence format 3 is unknown");
        bytes[0] = 4;
        assertThatThrownBy(() -> ByteReader.parse(bytes, FinalityProof::read))
                .hasMessageContaining("proof format 4 is unknown");
    }

    private static void checkDatagram(Datagram datagram, String hex) {
        assertThat(HexFormat.of().formatHex(Wire.encode(datagram))).isEqualTo(hex);
        assertThat(Wire.decodeDatagram(3, bytes(hex)))
                .usingRecursiveComparison()
                .isEqualTo(datagram);
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex);
    }
}
