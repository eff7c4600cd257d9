package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import java.util.function.IntUnaryOperator;

/** The parts of a run that exist before it begins, so that its keys can be made and exchanged ahead. */
final class Preparation {
    final Setup setup;
    final Context context;
    final Peers peers;
    final KeyRenewal renewal;

    Preparation(Setup setup, Clock clock, Outbox outbox, IntUnaryOperator linkOf) {
        this.setup = setup;
        this.context = new Context(setup, clock, outbox, Audience.ofRun(setup.parameters(), setup.self(), linkOf));
        this.peers = Peers.of(context);
        this.renewal = new KeyRenewal(context, peers);
    }

    /** Has the first keys made, once the chain has come within a batch's length of them. */
    void onProgress(long slot) {
        if (slot + renewal.slotsAhead() >= context.firstSlot()) {
            renewal.renew();
        }
    }

    void onBatch(int link, KeyBatch batch) {
        int validator = context.audience().validatorOf(link);
        if (validator != Membership.NONE) {
            renewal.onBatch(validator, batch);
        }
    }
}
