package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.chain.Pieces;
import dev.afterglow.ledger.internal.chain.Pieces.Piece;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A few records that are replaced often, by much the same bytes. Their lasting pieces are written once, under a number,
 * and the records refer to them. Four fifths of a proof are signatures on key batches, which last for hundreds of slots.
 *
 * <p>Invariant: a stored record's pieces are stored, since they come and go in the batch of a record. Not thread-safe.
 */
final class PieceTable {
    private static final char PIECES = 's';
    private static final int MAX_PIECES = 1 << 20;

    /** A piece goes after one to two times this many writes without it. */
    static final int WRITES_PER_SWEEP = 32;

    private static final class Stored {
        final long number;
        boolean used;

        Stored(long number) {
            this.number = number;
        }
    }

    private final IdentityHashMap<byte[], Stored> stored = new IdentityHashMap<>();
    private final Map<Character, Pieces> records = new HashMap<>();
    private long nextNumber;
    private long writes;

    /** Reads the records with these keys, which must be all that there are. */
    PieceTable(Database database, char... keys) {
        Map<Long, byte[]> byNumber = new HashMap<>();
        database.scan(TableKeys.of(PIECES), TableKeys.end(PIECES), (key, piece) -> {
            long number = TableKeys.fields(key).getLong();
            byNumber.put(number, piece);
            stored.put(piece, new Stored(number));
            nextNumber = number + 1;
            return true;
        });
        for (char key : keys) {
            List<Piece> pieces =
                    database.get(TableKeys.of(key), in -> in.list(MAX_PIECES, item -> read(item, byNumber)));
            if (pieces != null) {
                records.put(key, new Pieces(pieces));
            }
        }
    }

    @Nullable
    Pieces get(char key) {
        return records.get(key);
    }

    /** Replaces a record, in a batch that must be written before the next call. */
    Batch put(char key, Pieces record, Batch batch) {
        records.put(key, record);
        ByteWriter out = new ByteWriter().list(record.all(), (piece, item) -> write(piece, item, batch));
        if (++writes % WRITES_PER_SWEEP == 0) {
            sweep(batch);
        }
        return batch.put(TableKeys.of(key), out.toBytes());
    }

    private static Piece read(ByteReader in, Map<Long, byte[]> byNumber) {
        boolean lasting = in.flag();
        byte[] bytes = lasting ? byNumber.get(in.varint()) : in.sized(in.remaining());
        if (bytes == null) {
            throw new MalformedException("a piece of it is missing");
        }
        return new Piece(bytes, lasting);
    }

    private void write(Piece piece, ByteWriter out, Batch batch) {
        if (!piece.lasting()) {
            out.flag(false).sized(piece.bytes());
            return;
        }
        Stored place = stored.computeIfAbsent(piece.bytes(), bytes -> {
            batch.put(TableKeys.of(PIECES, nextNumber), bytes);
            return new Stored(nextNumber++);
        });
        place.used = true;
        out.flag(true).varint(place.number);
    }

    private void sweep(Batch batch) {
        for (Pieces record : records.values()) {
            for (Piece piece : record.all()) {
                Stored place = stored.get(piece.bytes());
                if (place != null) {
                    place.used = true;
                }
            }
        }
        for (Iterator<Stored> places = stored.values().iterator(); places.hasNext(); ) {
            Stored place = places.next();
            if (!place.used) {
                batch.delete(TableKeys.of(PIECES, place.number));
                places.remove();
            }
            place.used = false;
        }
    }
}
