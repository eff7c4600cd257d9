package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Has this node's key batches made and published well ahead, takes in others', and holds what waits for them. */
final class KeyRenewal {
    private static final double ASK_EVERY_DELTAS = 2;

    private record BatchId(int validator, long index) {}

    private record KeyId(Kind kind, long slot, int index) {}

    private final Context context;
    private final Parameters parameters;
    private final Peers peers;
    private final NavigableMap<Long, KeyBatch> own = new TreeMap<>();

    /** By index: the bytes of all validators' batches that are held. */
    private final NavigableMap<Long, Long> batchBytes = new TreeMap<>();

    /** At most one message for each key, and one slice's signature, in each live slot. */
    private final Map<BatchId, Map<KeyId, Signed>> waiting = new LinkedHashMap<>();

    /** Checking a batch takes long, and no correct peer passes on a false one. */
    private final BitSet liars = new BitSet();

    private boolean begun;
    private boolean generating;
    private long nextAsk = Scope.NEVER;
    private int lastAsked;

    KeyRenewal(Context context, Peers peers) {
        this.context = context;
        this.parameters = context.parameters;
        this.peers = peers;
        this.lastAsked = context.self;
    }

    boolean canSign(long slot) {
        return parameters.sendsCertificates() || own.containsKey(parameters.batchOf(slot));
    }

    Collection<KeyBatch> ownBatches() {
        return own.values();
    }

    /** Until its run begins, only the keys of the first slots are made. */
    void onRunBegun() {
        begun = true;
    }

    /** A batch is begun one batch before it is needed, which leaves that long to make and spread it. */
    long slotsAhead() {
        return Math.max(parameters.batchSlots(), Bounds.DUE_SLOTS);
    }

    /** Asks for the lowest own batch that is due and not made. The baselines have their keys in genesis instead. */
    void renew() {
        if (parameters.sendsCertificates()) {
            return;
        }
        for (long index = lowestBatch(); !generating && index <= parameters.batchOf(publishedUpTo()); index++) {
            if (!own.containsKey(index)) {
                generating = true;
                context.emit(new Effect.GenerateKeys(index));
            }
        }
    }

    void onGenerated(KeyBatch batch) {
        generating = false;
        if (batch.index() >= lowestBatch()) {
            if (!context.keys.accept(batch)) {
                throw new AssertionError("our own " + batch + " is not valid");
            }
            own.put(batch.index(), batch);
            batchBytes.merge(batch.index(), (long) batch.bytes().length, Long::sum);
            context.emit(new Effect.StreamToAll(new StreamMessage.Batch(batch)));
        }
        renew();
    }

    /** Takes another validator's batch from any peer, and returns the messages that waited for it. */
    Collection<Signed> onBatch(int peer, KeyBatch batch) {
        Drop reason = liars.get(peer) ? Drop.BAD_KEY_BATCH : check(batch);
        if (reason != null) {
            liars.set(peer, reason == Drop.BAD_KEY_BATCH);
            context.drop(peer, reason);
            return List.of();
        }
        batchBytes.merge(batch.index(), (long) batch.bytes().length, Long::sum);
        Map<KeyId, Signed> freed = waiting.remove(new BatchId(batch.validator(), batch.index()));
        return freed == null ? List.of() : freed.values();
    }

    void serve(int peer, StreamMessage.BatchRequest request, RequestBudget budget) {
        KeyBatch batch = context.validators.contains(request.validator())
                ? context.keys.batch(request.validator(), request.index())
                : null;
        if (budget.allows(peer, batch == null ? 0 : batch.bytes().length) && batch != null) {
            context.stream(peer, new StreamMessage.Batch(batch));
        }
    }

    /** Keeps a message until its signer's batch is here, which is fetched if it does not come. False if its key is taken. */
    boolean await(Signed message) {
        Kind kind = message.kind();
        // Rotor holds the slices themselves, and looks at all of a slot's together.
        KeyId key = new KeyId(
                kind,
                message.slot(),
                kind == Kind.SLICE ? 0 : message.statement().index());
        if (nextAsk == Scope.NEVER) {
            nextAsk = context.wakeAt(context.afterDeltas(1));
        }
        return waiting.computeIfAbsent(
                                new BatchId(message.signer(), parameters.batchOf(message.slot())),
                                id -> new LinkedHashMap<>())
                        .putIfAbsent(key, message)
                == null;
    }

    long batchBytes() {
        long bytes = 0;
        for (long ofIndex : batchBytes.values()) {
            bytes += ofIndex;
        }
        return bytes;
    }

    /** Returns the bytes of the messages that wait, of early slots or of the others. */
    long waitingBytes(boolean early) {
        long bytes = 0;
        for (Map<KeyId, Signed> messages : waiting.values()) {
            for (Signed message : messages.values()) {
                bytes +=
                        context.isEarly(message.slot()) == early ? Footprint.of(message, context.validators.size()) : 0;
            }
        }
        return bytes;
    }

    List<Signed> waitingFrom(int validator) {
        return waiting.entrySet().stream()
                .filter(entry -> entry.getKey().validator() == validator)
                .flatMap(entry -> entry.getValue().values().stream())
                .toList();
    }

    void tick() {
        if (!context.isDue(nextAsk)) {
            return;
        }
        nextAsk = waiting.isEmpty() ? Scope.NEVER : context.wakeAt(context.afterDeltas(ASK_EVERY_DELTAS));
        lastAsked = peers.after(lastAsked);
        for (BatchId id : waiting.keySet()) {
            StreamMessage request = new StreamMessage.BatchRequest(id.validator(), id.index());
            context.stream(id.validator(), request);
            if (lastAsked != id.validator() && lastAsked != context.self) {
                context.stream(lastAsked, request);
            }
        }
    }

    void pruneBelow(long slot) {
        own.headMap(parameters.batchOf(slot)).clear();
        batchBytes.headMap(parameters.batchOf(slot)).clear();
        waiting.values().forEach(messages -> messages.keySet().removeIf(key -> key.slot() < slot));
        waiting.values().removeIf(Map::isEmpty);
        context.keys.forgetBelow(slot);
    }

    private @Nullable Drop check(KeyBatch batch) {
        if (!context.validators.contains(batch.validator()) || batch.validator() == context.self) {
            return Drop.BAD_KEY_BATCH;
        }
        if (batch.index() < lowestBatch()) {
            return Drop.BELOW_ROOT;
        }
        if (batch.index() > parameters.batchOf(context.horizon() + slotsAhead() + Parameters.LOOK_AHEAD)) {
            return Drop.TOO_FAR_AHEAD;
        }
        if (context.keys.holds(
                batch.validator(), batch.index() * parameters.batchSlots() + parameters.batchSlots() - 1)) {
            return Drop.DUPLICATE;
        }
        return context.keys.accept(batch) ? null : Drop.BAD_KEY_BATCH;
    }

    private long lowestBatch() {
        return parameters.batchOf(context.lowestSlot());
    }

    /** A run seldom goes far past its end slot, so keys beyond that are made only as they come due. */
    private long publishedUpTo() {
        long wanted = begun ? Math.min(context.horizon() + slotsAhead() - Bounds.DUE_SLOTS, parameters.endSlot()) : 0;
        return Math.max(wanted, context.horizon()) + Bounds.DUE_SLOTS;
    }
}
