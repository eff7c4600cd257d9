package dev.afterglow.ledger.internal.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The chain store's evidence of misbehaviour, as opaque bytes: a validator's first few offences in an epoch, one for each
 * slot. A validator's number holds within that epoch only.
 */
public final class EvidenceLog {
    /** One piece convicts; the bound keeps an offender from filling the disk. */
    public static final int MAX_PER_VALIDATOR = 16;

    /** Epochs have no end, so of those after the first only this many with evidence are kept, the latest ones. */
    static final int MOST_LATER_EPOCHS = 64;

    /** Evidence against one validator in one slot. */
    public record Entry(long epoch, int validator, long slot, byte[] evidence) {}

    /** Its keys name no epoch, as in the stores of the first release. */
    private static final char FIRST_EPOCH = 'e';

    private static final char LATER_EPOCHS = 'E';

    private static final int OFFENCE_BYTES = Integer.BYTES + Long.BYTES;

    private final Database database;

    EvidenceLog(Database database) {
        this.database = database;
    }

    /** Stores evidence; returns false if the validator already has some for this slot, or has reached its bound. */
    public synchronized boolean put(long epoch, int validator, long slot, byte[] evidence) {
        List<Entry> held = against(epoch, validator);
        if (held.size() >= MAX_PER_VALIDATOR || held.stream().anyMatch(entry -> entry.slot() == slot)) {
            return false;
        }
        database.write(new Batch().put(key(epoch, validator, slot), evidence));
        forgetOldEpochs();
        return true;
    }

    /** Returns the evidence against one validator of an epoch, by slot. */
    public List<Entry> against(long epoch, int validator) {
        return read(key(epoch, validator, 0), key(epoch, validator, Long.MAX_VALUE), MAX_PER_VALIDATOR);
    }

    /** Returns an epoch's first {@code most} entries, by validator and slot. */
    public List<Entry> inEpoch(long epoch, int most) {
        return read(key(epoch, 0, 0), key(epoch, Integer.MAX_VALUE, 0), most);
    }

    /** Returns the first {@code most} entries, by epoch, validator and slot. */
    public List<Entry> list(int most) {
        List<Entry> entries = new ArrayList<>(inEpoch(0, most));
        entries.addAll(read(TableKeys.of(LATER_EPOCHS), TableKeys.end(LATER_EPOCHS), most - entries.size()));
        return entries;
    }

    private void forgetOldEpochs() {
        List<Long> epochs = new ArrayList<>();
        List<Entry> next = firstFrom(1);
        while (!next.isEmpty()) {
            epochs.add(next.get(0).epoch());
            next = firstFrom(next.get(0).epoch() + 1);
        }
        if (epochs.size() > MOST_LATER_EPOCHS) {
            long oldestKept = epochs.get(epochs.size() - MOST_LATER_EPOCHS);
            database.write(new Batch().deleteRange(TableKeys.of(LATER_EPOCHS), TableKeys.of(LATER_EPOCHS, oldestKept)));
        }
    }

    private List<Entry> firstFrom(long epoch) {
        return read(TableKeys.of(LATER_EPOCHS, epoch), TableKeys.end(LATER_EPOCHS), 1);
    }

    private List<Entry> read(byte[] from, byte[] to, int most) {
        List<Entry> entries = new ArrayList<>();
        database.scan(from, to, (key, evidence) -> {
            if (entries.size() < most) {
                ByteBuffer fields = TableKeys.fields(key);
                long epoch = key[0] == FIRST_EPOCH ? 0 : fields.getLong();
                entries.add(new Entry(epoch, fields.getInt(), fields.getLong(), evidence));
            }
            return entries.size() < most;
        });
        return entries;
    }

    private static byte[] key(long epoch, int validator, long slot) {
        ByteBuffer key = ByteBuffer.allocate(epoch == 0 ? 1 + OFFENCE_BYTES : 1 + Long.BYTES + OFFENCE_BYTES);
        if (epoch == 0) {
            key.put((byte) FIRST_EPOCH);
        } else {
            key.put((byte) LATER_EPOCHS).putLong(epoch);
        }
        return key.putInt(validator).putLong(slot).array();
    }
}
