package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Pieces;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The chain store's proofs, as opaque bytes: the latest root proof and handover, the highest finality proof in each
 * stretch of {@code spacing} slots, and that of each epoch's last block. A proof for a later block, with the headers
 * between, stands in for those that were thinned out.
 */
public final class Proofs {
    /** A finality proof, and the slot that it is for. */
    public record Finality(long slot, byte[] proof) {
        private static Finality read(ByteReader in) {
            return new Finality(in.slot(), in.rest());
        }
    }

    /** What shows that an epoch is over, and the number of that epoch. */
    public record Handover(long epoch, byte[] proof) {
        private static Handover read(ByteReader in) {
            return new Handover(in.slot(), in.rest());
        }
    }

    /** The proofs that outlast the latest. Each lies under its slot, or in old stores under the end of its stretch. */
    static final char FINALITY = 'p';

    private static final byte[] HANDOVER = TableKeys.of('o');

    private static final char LATEST_FINALITY = 'l';
    private static final char ROOT = 'r';

    private final Database database;
    private final ChainRules rules;
    private final int spacing;
    private final PieceTable latest;
    private long latestSlot;

    Proofs(Database database, ChainRules rules, int spacing) {
        if (spacing < 1) {
            throw new IllegalArgumentException("the spacing of proofs must be at least 1, not " + spacing);
        }
        this.database = database;
        this.rules = rules;
        this.spacing = spacing;
        this.latest = new PieceTable(database, ROOT, LATEST_FINALITY);
        Finality highest = latestFinality();
        this.latestSlot = highest == null ? -1 : highest.slot();
    }

    /** Replaces the root proof. */
    public synchronized void putRoot(Pieces proof) {
        database.write(latest.put(ROOT, proof, new Batch()));
    }

    public synchronized byte @Nullable [] root() {
        database.requireOpen();
        Pieces proof = latest.get(ROOT);
        return proof == null ? null : proof.join();
    }

    /** Replaces the handover, unless one of this epoch or a later one is stored. */
    public synchronized void putHandover(long epoch, byte[] proof) {
        Handover stored = handover();
        if (stored == null || stored.epoch() < epoch) {
            database.write(new Batch()
                    .put(HANDOVER, new ByteWriter().varint(epoch).bytes(proof).toBytes()));
        }
    }

    public @Nullable Handover handover() {
        return database.get(HANDOVER, Handover::read);
    }

    /** Stores a finality proof, in place of a lower one in its stretch. Does nothing if one as high is stored. */
    public synchronized void putFinality(long slot, Pieces proof) {
        if (slot <= latestSlot) {
            return;
        }
        Batch batch = new Batch();
        Pieces previous = latest.get(LATEST_FINALITY);
        if (previous != null && latestSlot / spacing < slot / spacing) {
            batch.put(TableKeys.of(FINALITY, latestSlot), previous.join());
        }
        List<Pieces.Piece> record = new ArrayList<>(proof.all());
        record.add(0, new Pieces.Piece(new ByteWriter().varint(slot).toBytes(), false));
        Pieces whole = new Pieces(record);
        // The first block at or after an epoch's end is its last, so this lets each epoch's own set prove its blocks.
        if (rules.hasEpochs() && rules.epochAfter(slot) > rules.epochAfter(Math.max(latestSlot, 0))) {
            batch.put(TableKeys.of(FINALITY, slot), whole.join());
        }
        database.write(latest.put(LATEST_FINALITY, whole, batch));
        latestSlot = slot;
    }

    /** Returns the first kept finality proof for this slot or a later one, or null. */
    public @Nullable Finality finalityAtOrAfter(long slot) {
        List<Finality> found = new ArrayList<>();
        database.scan(TableKeys.of(FINALITY, Math.max(slot, 0)), TableKeys.end(FINALITY), (key, value) -> {
            Finality proof = database.decode(value, Finality::read);
            if (proof.slot() >= slot) {
                found.add(proof);
            }
            return found.isEmpty();
        });
        Finality first = found.isEmpty() ? latestFinality() : found.get(0);
        return first != null && first.slot() >= slot ? first : null;
    }

    /** Returns the finality proof with the highest slot, or null. */
    public @Nullable Finality latestFinality() {
        database.requireOpen();
        Pieces record;
        synchronized (this) {
            record = latest.get(LATEST_FINALITY);
        }
        return record == null ? null : database.decode(record.join(), Finality::read);
    }
}
