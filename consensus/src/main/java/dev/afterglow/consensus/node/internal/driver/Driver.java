package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Output;
import dev.afterglow.consensus.core.Runs;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.TransportListener;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Feeds the core what the sockets, the disk and the clock bring, and carries out its effects, all on the event loop. */
public final class Driver implements TransportListener {
    /** Where effects go. */
    public record Outlets(
            Transport transport,
            Circle circle,
            Storage storage,
            RunKeys keys,
            BlockServer blockServer,
            MempoolPort mempool,
            ExecutionPort execution,
            Room rooms) {}

    /** What exists once the node has started. */
    private record Running(Runs core, Outlets to, Sender sender, FrameRouter router) {}

    private final Parameters first;
    private final EpochWire wire;
    private final NodeObserver observer;
    private final NodeSeam seam;
    private final Consumer<Throwable> onFailure;
    private final long origin = System.nanoTime();

    private volatile @Nullable Running running;

    private boolean unflushed;
    private @Nullable ScheduledFuture<?> alarm;
    private long alarmTime = Long.MAX_VALUE;
    private volatile boolean stopped;
    private volatile EpochView epoch;
    private volatile boolean voting;
    private volatile long rootSlot;
    private volatile long horizon;

    /** Takes the view of the network's first epoch. */
    public Driver(EpochView first, NodeObserver observer, NodeSeam seam, Consumer<Throwable> onFailure) {
        this.first = first.parameters();
        this.epoch = first;
        this.wire = new EpochWire(first.parameters());
        this.observer = observer;
        this.seam = seam;
        this.onFailure = onFailure;
    }

    /**
     * Must come before the transport starts.
     *
     * @param owners take, by tag, the frames that are not the core's
     * @param known the sets that are fixed so far, oldest first
     */
    public void start(Outlets ready, Map<Integer, FrameOwner> owners, List<FixedSets> known) {
        Runs core = new Runs(first, ready.storage.stored(), now());
        running =
                new Running(core, ready, new Sender(wire, ready.transport), new FrameRouter(this::onCoreFrame, owners));
        known.forEach(this::learn);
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

    /** From any thread: this node's execution or a proven checkpoint has fixed these sets. */
    public void onSetsFixed(FixedSets sets) {
        onLoop(() -> {
            learn(sets);
            flush();
        });
    }

    /**
     * From any thread: commits a stored block on a proof that the caller has checked. Completes once it is committed, and
     * never if the node stops first.
     */
    public CompletableFuture<Void> commitFollowed(FinalityProof proof, BlockHeader header) {
        Storage storage = running().to.storage;
        CompletableFuture<Void> committed = new CompletableFuture<>();
        if (first.rules().isLast(header) && header.equals(proof.header()) && proof.epoch() == header.epoch()) {
            // No state may be ahead of the handover that it calls for.
            storage.storeHandover(proof);
            storage.syncChain(() -> {});
        }
        storage.commit(proof, () -> {
            post(new Event.Followed(storage.chain().tip(), proof));
            onCommitted();
            committed.complete(null);
        });
        return committed;
    }

    /** From any thread: a snapshot has moved the stored chain's tip. */
    public void onTipJumped() {
        BlockId tip = running().to.storage.chain().tip();
        post(new Event.Followed(tip, null));
        observer.onCommitted(tip);
        onCommitted();
    }

    /** Returns the epoch of the latest run that the node has entered, or that its execution has reached. */
    public EpochView epoch() {
        return epoch;
    }

    public boolean isVoting() {
        return voting && !stopped;
    }

    public long rootSlot() {
        return rootSlot;
    }

    public long horizon() {
        return horizon;
    }

    @Override
    public void onMessage(int link, byte[] message) {
        Event.InEpoch named;
        try {
            named = wire.decodeDatagram(link, message);
        } catch (MalformedException e) {
            observer.onMalformed(link);
            return;
        }
        if (named.event() instanceof Event.Received received && received.datagram() instanceof Signed vote) {
            int signer = named.epoch() == epoch.number() ? epoch.validatorOf(link) : EpochView.NONE;
            if (signer != EpochView.NONE) {
                observer.onVote(signer == link ? vote : new Signed(signer, vote.statement(), vote.signature()));
            }
        }
        handle(named);
    }

    @Override
    public boolean admitsFrame(int link, int length, byte[] head) {
        int tag = head[0] & 0xff;
        if (tag < Wire.FIRST_NODE_TAG) {
            // The core reports a refusal at its next flush.
            unflushed = true;
            return !stopped && running().core.admits(link, tag, length);
        }
        boolean taken = running().router.hasTakerFor(link, tag, length);
        if (!taken) {
            observer.onMalformed(link);
        }
        return taken;
    }

    @Override
    public void onFrame(int link, byte[] frame) {
        try {
            running().router.route(link, frame);
        } catch (MalformedException e) {
            observer.onMalformed(link);
        }
    }

    private void onCoreFrame(int link, byte[] frame) {
        Event.InEpoch event = wire.decodeStream(link, frame);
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
    public void onConnected(int link) {
        observer.onLink(link, true);
        running().to.execution.onLinkUp(link);
        running().to.rooms.onLinkUp(link);
        handle(new Event.Connected(link));
        flush();
    }

    @Override
    public void onDisconnected(int link) {
        observer.onLink(link, false);
        running().to.execution.onLinkDown(link);
        running().to.rooms.onLinkDown(link);
        handle(new Event.Disconnected(link));
    }

    @Override
    public void onFailure(Throwable cause) {
        onFailure.accept(cause);
    }

    private void learn(FixedSets sets) {
        Circle circle = running().to.circle;
        handle(circle.learn(sets.epoch(), sets.current(), sets.next()));
        // After a snapshot there is no handover to enter the epoch by.
        if (sets.executed() && sets.epoch() > epoch.number()) {
            show(circle.members(sets.current()).view(sets.epoch()));
        }
    }

    private void show(EpochView view) {
        epoch = view;
        running().to.rooms.onEpoch(view);
    }

    private void handle(Event event) {
        if (!stopped) {
            unflushed = true;
            running().core.handle(event, now());
        }
    }

    private void flush() {
        Runs core = running().core;
        Outlets to = running().to;
        unflushed = false;
        while (!stopped) {
            core.handle(new Event.WallClock(seam.wallMillis()), now());
            List<Output> outputs = core.flush(now());
            rootSlot = core.root().slot();
            horizon = core.horizon();
            voting = core.replica() != null;
            to.keys.onProgress(core.epoch(), horizon);
            long time = System.nanoTime();
            for (Output output : outputs) {
                for (Effect effect : seam.filter(output.audience(), output.effects())) {
                    if (!stopped) {
                        carryOut(effect, output.audience(), time);
                    }
                }
            }
            to.transport.flush();
            if (core.nextWake() > now()) {
                setAlarm(core.nextWake(), to);
                return;
            }
        }
    }

    private void carryOut(Effect effect, Audience audience, long time) {
        Outlets to = running().to;
        Sender sender = running().sender;
        if (effect instanceof Effect.StoreBlock) {
            // A block wakes other threads, which must not get a core before its shreds have left.
            to.transport.flush();
        } else if (effect instanceof Effect.Entered entered) {
            onEntered(entered);
        }
        observer.onEffect(effect, time);
        MempoolPort.tell(to.mempool, effect);
        if (effect instanceof Effect.Send send) {
            sender.send(audience, send.peer(), send.datagram());
        } else if (effect instanceof Effect.Broadcast broadcast) {
            sender.broadcast(audience, broadcast.except(), broadcast.datagram());
        } else if (effect instanceof Effect.Stream stream) {
            sender.stream(audience, stream.peer(), stream.message());
        } else if (effect instanceof Effect.StreamToAll stream) {
            sender.streamToAll(audience, stream.message());
        } else if (effect instanceof Effect.ServeBlocks serve) {
            if (!to.blockServer.serve(audience.linkOf(serve.peer()), audience.epoch(), serve.request())) {
                observer.onEffect(new Effect.Dropped(serve.peer(), Drop.TOO_MANY_REQUESTS), System.nanoTime());
            }
        } else if (effect instanceof Effect.GenerateKeys generate) {
            withKeyMaker(
                    audience.epoch(),
                    maker -> maker.generate(
                            generate.batch(),
                            batch -> post(new Event.InEpoch(audience.epoch(), new Event.KeysGenerated(batch)))));
        } else if (effect instanceof Effect.RefuseToSign refusal) {
            String reason = "validator " + refusal.peer() + " holds this node's signature on " + refusal.missing()
                    + ", which the journal lacks, so the journal was rolled back or replaced";
            to.storage.refuse(reason);
            throw new RefusalException(reason);
        } else if (!(effect instanceof Effect.Notice)) {
            write(effect, audience.epoch(), to.storage);
        }
    }

    private void onEntered(Effect.Entered entered) {
        long number = entered.members().epoch();
        if (number >= epoch.number() && running().core.members() instanceof Members members) {
            show(members.view(number));
        }
    }

    private void write(Effect effect, long epoch, Storage storage) {
        if (effect instanceof Effect.Journal entry) {
            storage.journal(epoch, entry.statement());
        } else if (effect instanceof Effect.Sync) {
            storage.sync(() -> post(new Event.Synced()));
        } else if (effect instanceof Effect.RaiseFloor floor) {
            storage.raiseFloor(new Floor(epoch, floor.slot()));
        } else if (effect instanceof Effect.StoreBlock store) {
            storage.store(store.block());
        } else if (effect instanceof Effect.StoreRoot root) {
            storage.storeRoot(root.proof());
            withKeyMaker(epoch, maker -> maker.prepareAfter(root.proof().block().slot()));
        } else if (effect instanceof Effect.StoreHandover handover) {
            storage.storeHandover(handover.proof());
        } else if (effect instanceof Effect.SyncChain) {
            storage.syncChain(() -> post(new Event.ChainSynced()));
        } else if (effect instanceof Effect.StoreEvidence store) {
            storage.store(store.evidence());
        } else if (effect instanceof Effect.Commit commit) {
            storage.commit(commit.proof(), this::onCommitted);
            storage.syncChainIfDue();
        } else {
            throw new AssertionError("unhandled effect: " + effect);
        }
    }

    private void withKeyMaker(long epoch, Consumer<KeyMaker> task) {
        KeyMaker maker = running().to.keys.makerOf(epoch);
        if (maker != null) {
            task.accept(maker);
        }
    }

    private void onCommitted() {
        running().to.execution.onCommitted();
        running().to.rooms.onCommitted();
    }

    private Running running() {
        return Objects.requireNonNull(running, "the node has not started");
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
            running().to.transport.eventLoop().execute(() -> guarded(task));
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
        return System.nanoTime() - origin;
    }
}
