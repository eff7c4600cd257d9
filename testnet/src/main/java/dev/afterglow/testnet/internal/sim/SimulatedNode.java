package dev.afterglow.testnet.internal.sim;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Replica;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.ValidatorSet;
import java.util.List;
import java.util.function.LongFunction;

/** One run of one validator, from a start to a crash. It drives a replica as the real node does. */
public final class SimulatedNode {
    private static final long NONE = Long.MIN_VALUE;

    private final Setup setup;
    private final LongFunction<KeyBatch> keyGenerator;
    private final VirtualDisk disk;
    private final Environment environment;
    private final Replica replica;
    private long requestedWake = NONE;
    private long generating = NONE;

    /** Starts from what the disk holds. The caller must flush next. */
    public SimulatedNode(
            Setup setup, LongFunction<KeyBatch> keyGenerator, VirtualDisk disk, Environment environment, long now) {
        this.setup = setup;
        this.keyGenerator = keyGenerator;
        this.disk = disk;
        this.environment = environment;
        this.replica = new Replica(setup, disk.recover(), now);
    }

    public Replica replica() {
        return replica;
    }

    /** Passes the journal audit of a fresh network without a message, as if the largest peers had shown nothing. */
    public void skipHandshakes(long now) {
        ValidatorSet validators = setup.parameters().validators();
        StreamMessage nothing = new StreamMessage.Witness(List.of(), true);
        long heard = validators.stakeOf(setup.self());
        for (int rank = 0; heard < setup.parameters().quorum(); rank++) {
            int peer = validators.atRank(rank);
            if (peer != setup.self()) {
                heard += validators.stakeOf(peer);
                handle(new Event.Streamed(peer, nothing), now);
            }
        }
    }

    /** Takes an event. Nothing leaves the node before the next flush. */
    public void handle(Event event, long now) {
        replica.handle(event, now);
    }

    /** Completes the open sync. */
    public void onSynced(long now) {
        disk.completeSync();
        handle(new Event.Synced(), now);
    }

    /** Completes the open key generation. */
    public void onKeysGenerated(long now) {
        KeyBatch batch = keyGenerator.apply(generating);
        generating = NONE;
        handle(new Event.KeysGenerated(batch), now);
    }

    /** Lets the core draw its conclusions, and carries out the effects. */
    public void flush(long now) {
        carryOut(replica.flush(now), now);
    }

    /** The second half of {@link #flush}, for a caller that flushes the replica itself to alter or delay the effects. */
    public void carryOut(List<Effect> effects, long now) {
        for (int i = 0; i < effects.size(); i++) {
            carryOut(effects.get(i));
        }
        long wake = replica.nextWake();
        if (wake != requestedWake || wake <= now) {
            requestedWake = wake;
            environment.wakeAt(wake);
        }
    }

    private void carryOut(Effect effect) {
        environment.observe(effect);
        if (effect instanceof Effect.Broadcast broadcast) {
            environment.broadcast(broadcast.datagram(), broadcast.except());
        } else if (effect instanceof Effect.Send send) {
            environment.send(send.peer(), send.datagram());
        } else if (effect instanceof Effect.Stream stream) {
            environment.stream(stream.peer(), stream.message());
        } else if (effect instanceof Effect.StreamToAll stream) {
            environment.streamToAll(stream.message());
        } else if (effect instanceof Effect.ServeBlocks serve) {
            environment.stream(serve.peer(), disk.serve(serve.request()));
        } else if (effect instanceof Effect.Sync) {
            environment.beginSync(disk.beginSync());
        } else if (effect instanceof Effect.GenerateKeys generate) {
            if (generating != NONE) {
                throw new AssertionError("a second key generation is open");
            }
            generating = generate.batch();
            environment.beginKeyGeneration(generating);
        } else if (!(effect instanceof Effect.Notice || effect instanceof Effect.RefuseToSign)) {
            disk.write(setup.parameters().epoch(), effect);
        }
    }
}
