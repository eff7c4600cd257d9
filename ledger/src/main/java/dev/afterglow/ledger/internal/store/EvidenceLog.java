package dev.afterglow.ledger.internal.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The chain store's evidence of misbehaviour, as opaque bytes: a validator's first few offences, one for each slot. */
public final class EvidenceLog {
    /** One piece convicts; the bound keeps an offender from filling the disk. */
    public static final int MAX_PER_VALIDATOR = 16;

    /** Evidence against one validator in one slot. */
    public record Entry(int validator, long slot, byte[] evidence) {}

    private static final char EVIDENCE = 'e';

    private final Database database;

    EvidenceLog(Database database) {
        this.database = database;
    }

    /** Stores evidence; returns false if the validator already has some for this slot, or has reached its bound. */
    public synchronized boolean put(int validator, long slot, byte[] evidence) {
        List<Entry> held = against(validator);
        if (held.size() >= MAX_PER_VALIDATOR || held.stream().anyMatch(entry -> entry.slot() == slot)) {
            return false;
        }
        database.write(new Batch().put(key(validator, slot), evidence));
        return true;
    }

    /** Returns the evidence against one validator, by slot. */
    public List<Entry> against(int validator) {
        return read(key(validator, 0), key(validator, Long.MAX_VALUE), MAX_PER_VALIDATOR);
    }

    /** Returns the first {@code most} entries, by validator and slot. */
    public List<Entry> list(int most) {
        return read(TableKeys.of(EVIDENCE), TableKeys.end(EVIDENCE), most);
    }

    private List<Entry> read(byte[] from, byte[] to, int most) {
        List<Entry> entries = new ArrayList<>();
        database.scan(from, to, (key, evidence) -> {
            if (entries.size() < most) {
                ByteBuffer fields = TableKeys.fields(key);
                entries.add(new Entry(fields.getInt(), fields.getLong(), evidence));
            }
            return entries.size() < most;
        });
        return entries;
    }

    private static byte[] key(int validator, long slot) {
        return TableKeys.start(EVIDENCE, Integer.BYTES + Long.BYTES)
                .putInt(validator)
                .putLong(slot)
                .array();
    }
}
