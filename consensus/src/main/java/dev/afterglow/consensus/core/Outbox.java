package dev.afterglow.consensus.core;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The effects so far, in the order in which any part of one node's core asked for them. */
final class Outbox {
    private List<Output> outputs = new ArrayList<>();
    private @Nullable Output latest;

    void add(Audience audience, Effect effect) {
        if (latest == null || !latest.audience().equals(audience)) {
            latest = new Output(audience, new ArrayList<>());
            outputs.add(latest);
        }
        latest.effects().add(effect);
    }

    List<Output> take() {
        if (latest == null) {
            return List.of();
        }
        List<Output> taken = outputs;
        outputs = new ArrayList<>(2);
        latest = null;
        return taken;
    }
}
