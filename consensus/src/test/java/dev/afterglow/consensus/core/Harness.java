package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.dqs.Fraction;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** Drives one replica, v0, by hand. Every proof and piece of evidence that it puts out is checked. */
final class Harness {
    final Parameters parameters;
    final ShredCoder coder = new ShredCoder();
    final Disk disk = new Disk();
    Replica replica;
    FakeKeys keys;
    boolean syncsAtOnce = true;

    private final Consumer<Effect> observer;
    private final Queue<Event> answers = new ArrayDeque<>();
    private boolean syncOpen;
    private long now;

    Harness(Parameters parameters, Consumer<Effect> observer) {
        this.parameters = parameters;
        this.observer = observer;
    }

    void start(boolean needsPeersBatches, Fraction verifyAhead) {
        keys = new FakeKeys(0, parameters, needsPeersBatches);
        keys.onSign = disk::checkSigning;
        syncOpen = false;
        replica =
                new Replica(new Setup(parameters, 0, keys, coder, BlockSource.EMPTY, verifyAhead), disk.recover(), now);
        flush();
    }

    void passAudit() {
        for (int peer = 1; peer < parameters.validators().size(); peer++) {
            stream(peer, new StreamMessage.Witness(List.of(), true));
        }
    }

    void stream(int peer, StreamMessage message) {
        handle(new Event.Streamed(peer, message));
    }

    void handle(Event event) {
        replica.handle(event, now);
        flush();
    }

    /** Hands over each shred as its rightful sender would, or all of them from one peer if it is given. */
    void deliver(List<Shred> shreds, int... via) {
        for (Shred shred : shreds) {
            replica.handle(new Event.Received(via.length == 0 ? senderOf(shred) : via[0], shred), now);
        }
        flush();
    }

    int senderOf(Shred shred) {
        int relay = parameters.schedule().relay(shred.slot(), shred.slice(), shred.index());
        return relay == 0 ? parameters.schedule().leader(shred.slot()) : relay;
    }

    void pass(long milliseconds) {
        long end = now + milliseconds * Fixtures.MILLISECOND;
        while (replica.nextWake() <= end) {
            now = Math.max(now, replica.nextWake());
            flush();
        }
        now = end;
    }

    void finishSync() {
        assertThat(syncOpen).as("a sync is open").isTrue();
        syncOpen = false;
        disk.finishSync();
        answers.add(new Event.Synced());
    }

    void flush() {
        do {
            while (!answers.isEmpty()) {
                replica.handle(answers.remove(), now);
            }
            replica.flush(now).forEach(this::apply);
        } while (!answers.isEmpty() || replica.nextWake() <= now);
    }

    private void apply(Effect effect) {
        disk.apply(effect);
        observer.accept(effect);
        ProofChecker checker = new ProofChecker(parameters, keys);
        try {
            if (effect instanceof Effect.Sync) {
                assertThat(syncOpen).as("a sync is open").isFalse();
                syncOpen = true;
                if (syncsAtOnce) {
                    finishSync();
                }
            } else if (effect instanceof Effect.GenerateKeys generate) {
                answers.add(new Event.KeysGenerated(FakeKeys.batchOf(0, generate.batch())));
            } else if (effect instanceof Effect.StoreRoot store) {
                checker.checkRoot(store.proof());
            } else if (effect instanceof Effect.Commit commit) {
                checker.checkFinality(commit.proof());
            } else if (effect instanceof Effect.StoreEvidence store) {
                checker.checkEvidence(store.evidence());
            }
        } catch (InvalidProofException e) {
            throw new AssertionError(effect + " does not hold", e);
        }
    }
}
