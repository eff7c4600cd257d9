package dev.afterglow.testnet.internal.remote;

import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.measure.FinalityPath;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** One result of {@code getTimeline}. Its times are on the node's clock. */
record TimelinePage(String session, long nanos, Hash network, int validator, long tip, List<Slot> slots) {
    /** The times of a slot. */
    enum Moment {
        PROPOSED("proposed"),
        BLOCK("block"),
        VOTE("vote"),
        NOTAR("notar"),
        FINAL("final"),
        STRONG("strong"),
        PARENT_READY("parentReady"),
        COMMITTED("committed");

        private final String field;

        Moment(String field) {
            this.field = field;
        }
    }

    /** A committed slot, which has no block if it was skipped. */
    record Slot(
            long number, @Nullable Hash block, OptionalInt transactions, FinalityPath path, Map<Moment, Long> times) {}

    static TimelinePage read(Field result) {
        return new TimelinePage(
                result.get("session").text(),
                time(result.get("nanos")),
                result.get("network").hash(),
                (int) result.get("validator").whole(0, Integer.MAX_VALUE),
                result.get("slot").slot(),
                result.get("slots").items().stream().map(TimelinePage::slot).toList());
    }

    static long time(Field nanos) {
        return nanos.whole(Long.MIN_VALUE, Long.MAX_VALUE);
    }

    private static Slot slot(Field slot) {
        Map<Moment, Long> times = new EnumMap<>(Moment.class);
        for (Moment moment : Moment.values()) {
            if (isKnown(slot.get(moment.field))) times.put(moment, time(slot.get(moment.field)));
        }
        Field count = slot.get("transactions");
        return new Slot(
                slot.get("slot").slot(),
                isKnown(slot.get("hash")) ? slot.get("hash").hash() : null,
                isKnown(count) ? OptionalInt.of((int) count.whole(0, Integer.MAX_VALUE)) : OptionalInt.empty(),
                path(slot.get("finality")),
                times);
    }

    private static FinalityPath path(Field finality) {
        return switch (isKnown(finality) ? finality.text() : "ancestor") {
            case "fast" -> FinalityPath.FAST;
            case "slow" -> FinalityPath.SLOW;
            case "ancestor" -> FinalityPath.ANCESTOR;
            default -> throw finality.mustBe("fast, slow or ancestor");
        };
    }

    private static boolean isKnown(Field field) {
        return !field.value().isNull();
    }
}
