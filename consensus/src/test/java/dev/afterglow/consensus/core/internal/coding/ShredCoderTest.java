package dev.afterglow.consensus.core.internal.coding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

final class ShredCoderTest {
    private final ShredCoder coder = new ShredCoder();
    private final Random random = new Random(1);

    @Test
    void anyThirtyTwoShredsRestoreTheSlice() {
        for (int round = 0; round < 60; round++) {
            Slice slice = slice(round == 0 ? 0 : random.nextInt(Slice.MAX_CONTENT_BYTES), 592);
            List<Shred> shreds = coder.encode(slice);
            Hash root = coder.rootOf(shreds.get(0));
            assertThat(shreds).hasSize(64).allMatch(shred -> coder.rootOf(shred).equals(root));
            assertThat(ByteWriter.encode(coder.decode(root, anyHalf(shreds)), Slice::write))
                    .isEqualTo(ByteWriter.encode(slice, Slice::write));
        }
    }

    @Test
    void theLargestShredTakesAtMost1120Bytes() {
        for (Shred shred : coder.encode(slice(Slice.MAX_CONTENT_BYTES, Slice.SIGNATURE_ROOM))) {
            byte[] bytes = Wire.encode(shred);
            assertThat(bytes).hasSizeLessThanOrEqualTo(1120);
            assertThat(Wire.encode(Wire.decodeDatagram(0, bytes))).isEqualTo(bytes);
        }
    }

    @Test
    void aShredThatIsChangedOrMovedLeadsToAnotherRoot() {
        Shred shred = coder.encode(slice(5000, 592)).get(40);
        Hash root = coder.rootOf(shred);
        assertThat(coder.rootOf(new Shred(shred.slot(), shred.slice(), 41, shred.path(), shred.data())))
                .isNotEqualTo(root);
        for (byte[] part : List.of(shred.path(), shred.data())) {
            for (int i = 0; i < part.length; i++) {
                part[i] ^= 1;
                assertThat(coder.rootOf(shred)).isNotEqualTo(root);
                part[i] ^= 1;
            }
        }
    }

    @Test
    void noThirtyTwoShredsOfABadlyCodedSliceRestoreAnything() {
        for (int bad = 0; bad < Shred.PER_SLICE; bad++) {
            byte[][] pieces =
                    coder.encode(slice(300, 592)).stream().map(Shred::data).toArray(byte[][]::new);
            // A changed byte, a piece of another length, or one that is not whole words.
            pieces[bad][3] ^= 1;
            pieces[bad] = Arrays.copyOf(pieces[bad], pieces[bad].length + new int[] {0, 8, 1}[bad % 3]);
            List<Shred> shreds = coder.shredsOf(1, 0, pieces);
            for (int round = 0; round < 4; round++) {
                assertThat(coder.decode(coder.rootOf(shreds.get(0)), anyHalf(shreds)))
                        .isNull();
            }
        }
    }

    @Test
    void wellCodedJunkIsNoSlice() {
        byte[][] pieces = new byte[Shred.PER_SLICE][8];
        Arrays.stream(pieces).forEach(piece -> Arrays.fill(piece, (byte) -1));
        List<Shred> shreds = coder.shredsOf(1, 0, pieces);
        assertThat(coder.decode(coder.rootOf(shreds.get(0)), anyHalf(shreds))).isNull();
    }

    private List<Shred> anyHalf(List<Shred> shreds) {
        return random.ints(0, Shred.PER_SLICE)
                .distinct()
                .limit(Shred.NEEDED)
                .mapToObj(shreds::get)
                .toList();
    }

    private Slice slice(int contentBytes, int signatureBytes) {
        byte[] content = new byte[contentBytes];
        byte[] signature = new byte[signatureBytes];
        random.nextBytes(content);
        random.nextBytes(signature);
        BlockId parent = new BlockId(ByteReader.MAX_SLOT - 1, new Hash(1, 2, 3, 4));
        return new Slice(
                ByteReader.MAX_SLOT,
                Slice.MOST_PER_BLOCK - 1,
                true,
                parent,
                new Stamp(ByteReader.MAX_SLOT, ByteReader.MAX_SLOT),
                content,
                signature);
    }
}
