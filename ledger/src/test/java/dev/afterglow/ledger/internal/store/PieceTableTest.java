package dev.afterglow.ledger.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Pieces;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PieceTableTest {
    private final Random random = new Random(1);
    private Database database;
    private PieceTable table;

    @BeforeEach
    void open(@TempDir Path folder) {
        database = Database.openOrCreate(new StoreSpec(StoreSpec.Type.CHAIN, folder, Hash.ZERO, ""), new Batch());
        readAfresh();
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void piecesJoinToThePlainEncoding() {
        List<byte[]> fields = List.of(field(), new byte[0], field());
        assertThat(record(fields).join())
                .isEqualTo(new ByteWriter()
                        .list(fields, (field, out) -> out.sized(field))
                        .toBytes());
    }

    @Test
    void aLastingPieceIsStoredOnceForAllRecords() {
        byte[] shared = field();
        for (int write = 0; write < 3 * PieceTable.WRITES_PER_SWEEP; write++) {
            database.write(table.put(write % 2 == 0 ? 'a' : 'b', record(List.of(shared)), new Batch()));
        }
        assertThat(pieceKeys()).containsExactly(TableKeys.of('s', 0));
    }

    @Test
    void unusedPiecesGoAndThoseOfAnOldRecordStay() {
        Pieces old = record(List.of(field(), field()));
        database.write(table.put('a', old, new Batch()));
        for (int write = 0; write < 10 * PieceTable.WRITES_PER_SWEEP; write++) {
            Pieces next = record(List.of(field()));
            database.write(table.put('b', next, new Batch()));
            if (write % 100 == 99) {
                readAfresh();
            }
            PieceTable afterCrash = new PieceTable(database, 'a', 'b');
            assertThat(afterCrash.get('a').join()).isEqualTo(old.join());
            assertThat(afterCrash.get('b').join()).isEqualTo(next.join());
        }
        assertThat(pieceKeys()).hasSizeLessThan(3 * PieceTable.WRITES_PER_SWEEP);
    }

    @Test
    void aMissingPieceIsDamage() {
        database.write(table.put('a', record(List.of(field())), new Batch()));
        database.write(new Batch().delete(TableKeys.of('s', 0)));
        assertThatThrownBy(this::readAfresh)
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("a piece of it is missing");
    }

    private void readAfresh() {
        table = new PieceTable(database, 'a', 'b');
    }

    private List<byte[]> pieceKeys() {
        List<byte[]> keys = new ArrayList<>();
        database.scan(TableKeys.of('s'), TableKeys.end('s'), (key, piece) -> keys.add(key));
        return keys;
    }

    private static Pieces record(List<byte[]> fields) {
        return ByteWriter.encodeInPieces(fields, (all, out) -> out.list(all, (field, item) -> item.lasting(field)));
    }

    private byte[] field() {
        byte[] bytes = new byte[200];
        random.nextBytes(bytes);
        return bytes;
    }
}
