package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Replica;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.TransportListener;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Feeds the core what the sockets, the disk and the clock bring, and carries out its effects, all on the event loop. */
public final class Driver implements TransportListener {
    /** Where effects go. */
    public record Outlets(
            Transport transport,
            Storage storage,
            KeyMaker keyMaker,
            BlockServer blockServer,
            MempoolPort mempool,
            ExecutionPort execution,
            Room rooms) {}

    private final int self;
    private final int validators;
    private final NodeObserver observer;
    private final NodeSeam seam;
    private final Consumer<Throwable> onFailure;
    private final long epoch = System.nanoTime();

    private @Nullable Replica replica;
    private @Nullable Outlets outlets;
    private @Nullable FrameRouter router;

    private boolean unflushed;
    private @Nullable ScheduledFuture<?> alarm;
    private long alarmTime = Long.MAX_VALUE;
    private volatile boolean stopped;
    private volatile long rootSlot;
    private volatile long horizon;

    public Driver(int self, int validators, NodeObserver observer, NodeSeam seam, Consumer<Throwable> onFailure) {
        this.self = self;
        this.validators = validators;
        this.observer = observer;
        this.seam = seam;
        this.onFailure = onFailure;
    }

    /** Must come before the transport starts. The owners take, by tag, the frames that are not the core's. */
    public void start(Setup setup, Outlets ready, Map<Integer, FrameOwner> owners) {
        router = new FrameRouter(this::onCoreFrame, owners);
        outlets = ready;
        replica = new Replica(setup, ready.storage.recover(), now());
        onLoop(this::flush);
    }

    /** From any thread. Nothing is signed or sent afterwards. */
    public void stop() {
        stopped = true;
    }

    /** From any thread. */
    public void post(Event event) {
        onLoop(() -> {
            handle(event);
            flush();
        });
    }

    public long rootSlot() {
        return rootSlot;
    }

    public long horizon() {
        return horizon;
    }

    @Override
    public void onMessage(int peer, byte[] message) {
        Datagram datagram;
        try {
            datagram = Wire.decodeDatagram(peer, message);
        } catch (MalformedException e) {
            observer.onMalformed(peer);
            return;
        }
        if (datagram instanceof Signed vote) {
            observer.onVote(vote);
        }
        handle(new Event.Received(peer, datagram));
    }

    @Override
    public boolean admitsFrame(int peer, int length, byte[] head) {
        int tag = head[0] & 0xff;
        if (tag < Wire.FIRST_NODE_TAG) {
            // The core reports a refusal at its next flush.
            unflushed = true;
            return !stopped && Objects.requireNonNull(replica).admits(peer, tag, length);
        }
        boolean taken = Objects.requireNonNull(router).hasTakerFor(tag, length);
        if (!taken) {
            observer.onMalformed(peer);
        }
        return taken;
    }

    @Override
    public void onFrame(int peer, byte[] frame) {
        try {
            Objects.requireNonNull(router).route(peer, frame);
        } catch (MalformedException e) {
            observer.onMalformed(peer);
        }
    }

    private void onCoreFrame(int peer, byte[] frame) {
        Event.Streamed event = new Event.Streamed(peer, Wire.decodeStream(frame));
        if (!seam.withholds(event)) {
            handle(event);
        }
    }

    @Override
    public void onBurstEnd() {
        if (unflushed) {
            flush();
        }
    }

    @Override
    public void onConnected(int peer) {
        observer.onLink(peer, true);
        Objects.requireNonNull(outlets).execution.onLinkUp(peer);
        outlets.rooms.onLinkUp(peer);
        handle(new Event.Connected(peer));
        flush();
    }

    @Override
    public void onDisconnected(int peer) {
        observer.onLink(peer, false);
        Objects.requireNonNull(outlets).execution.onLinkDown(peer);
        outlets.rooms.onLinkDown(peer);
        handle(new Event.Disconnected(peer));
    }

    @Override
    public void onFailure(Throwable cause) {
        onFailure.accept(cause);
    }

    private void handle(Event event) {
        if (!stopped) {
            unflushed = true;
            Objects.requireNonNull(replica).handle(event, now());
        }
    }

    private void flush() {
        Replica core = Objects.requireNonNull(replica);
        Outlets to = Objects.requireNonNull(outlets);
        unflushed = false;
        while (!stopped) {
            core.handle(new Event.WallClock(seam.wallMillis()), now());
            List<Effect> effects = seam.filter(core.flush(now()));
            rootSlot = core.root().slot();
            horizon = core.horizon();
            to.keyMaker.onHorizon(horizon);
            long time = System.nanoTime();
            for (int i = 0; i < effects.size() && !stopped; i++) {
                if (effects.get(i) instanceof Effect.StoreBlock) {
                    // A block wakes other threads, which must not get a core before its shreds have left.
                    to.transport.flush();
                }
                observer.onEffect(effects.get(i), time);
                MempoolPort.tell(to.mempool, effects.get(i));
                carryOut(effects.get(i), to);
            }
            to.transport.flush();
            if (core.nextWake() > now()) {
                setAlarm(core.nextWake(), to);
                return;
            }
        }
    }

    private void carryOut(Effect effect, Outlets to) {
        if (effect instanceof Effect.Send send) {
            send(send.peer(), send.datagram(), to.transport);
        } else if (effect instanceof Effect.Broadcast broadcast) {
            broadcast(broadcast.datagram(), broadcast.except(), to.transport);
        } else if (effect instanceof Effect.Stream stream) {
            // A frame that finds no link or no room is counted and lost; the core asks or announces again.
            to.transport.sendFrame(stream.peer(), Wire.encode(stream.message()));
        } else if (effect instanceof Effect.StreamToAll stream) {
            streamToAll(stream.message(), to.transport);
        } else if (effect instanceof Effect.ServeBlocks serve) {
            if (!to.blockServer.serve(serve.peer(), serve.request())) {
                observer.onEffect(new Effect.Dropped(serve.peer(), Drop.TOO_MANY_REQUESTS), System.nanoTime());
            }
        } else if (effect instanceof Effect.GenerateKeys generate) {
            to.keyMaker.generate(generate.batch(), batch -> post(new Event.KeysGenerated(batch)));
        } else if (effect instanceof Effect.RefuseToSign refusal) {
            String reason = "validator " + refusal.peer() + " holds this node's signature on " + refusal.missing()
                    + ", which the journal lacks, so the journal was rolled back or replaced";
            to.storage.refuse(reason);
            throw new RefusalException(reason);
        } else if (!(effect instanceof Effect.Notice)) {
            write(effect, to);
        }
    }

    private void write(Effect effect, Outlets to) {
        if (effect instanceof Effect.Journal entry) {
            to.storage.journal(entry.statement());
        } else if (effect instanceof Effect.Sync) {
            to.storage.sync(() -> post(new Event.Synced()));
        } else if (effect instanceof Effect.RaiseFloor floor) {
            to.storage.raiseFloor(floor.slot());
        } else if (effect instanceof Effect.StoreBlock store) {
            to.storage.store(store.block());
        } else if (effect instanceof Effect.StoreRoot root) {
            to.storage.storeRoot(root.proof());
            to.keyMaker.prepareAfter(root.proof().block().slot());
        } else if (effect instanceof Effect.StoreEvidence store) {
            to.storage.store(store.evidence());
        } else if (effect instanceof Effect.Commit commit) {
            to.storage.commit(commit.proof(), () -> {
                to.execution.onCommitted();
                to.rooms.onCommitted();
            });
        } else {
            throw new AssertionError("unhandled effect: " + effect);
        }
    }

    private static void send(int peer, Datagram datagram, Transport transport) {
        byte[] message = Wire.encode(datagram);
        if (datagram instanceof Shred) {
            transport.sendUnreliable(peer, message);
        } else if (message.length <= Transport.MAX_MESSAGE) {
            transport.sendReliable(peer, message);
        } else {
            transport.sendFrame(peer, Wire.encode(StreamMessage.carrying(datagram)));
        }
    }

    private void broadcast(Datagram datagram, int except, Transport transport) {
        byte[] message = Wire.encode(datagram);
        if (datagram instanceof Shred) {
            transport.broadcastUnreliable(message, except);
        } else if (message.length <= Transport.MAX_MESSAGE) {
            transport.broadcastReliable(message);
        } else {
            streamToAll(StreamMessage.carrying(datagram), transport);
        }
    }

    private void streamToAll(StreamMessage message, Transport transport) {
        byte[] frame = Wire.encode(message);
        IntStream.range(0, validators).filter(peer -> peer != self).forEach(peer -> transport.sendFrame(peer, frame));
    }

    private void setAlarm(long time, Outlets to) {
        if (time >= alarmTime) {
            return;
        }
        if (alarm != null) {
            alarm.cancel(false);
        }
        alarmTime = time;
        alarm = to.transport.eventLoop().schedule(() -> guarded(this::onAlarm), time - now(), TimeUnit.NANOSECONDS);
    }

    private void onAlarm() {
        alarm = null;
        alarmTime = Long.MAX_VALUE;
        flush();
    }

    private void onLoop(Runnable task) {
        try {
            Objects.requireNonNull(outlets).transport.eventLoop().execute(() -> guarded(task));
        } catch (RejectedExecutionException e) {
            if (!stopped) {
                throw e;
            }
        }
    }

    private void guarded(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    private long now() {
        return System.nanoTime() - epoch;
    }
}
