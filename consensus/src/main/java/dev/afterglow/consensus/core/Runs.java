package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Stored;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One node's consensus across epochs: it starts a {@link Replica} for each run whose set holds the node, and ends it
 * with the handover. It is driven as a replica is, and is as pure. Peers are named by their link numbers. Not
 * thread-safe.
 *
 * <p>No run starts until {@link Event.SetsKnown} has named its set, not even the first. A node that is outside the set,
 * or has no journal, still follows the handovers, commits the chain up to them, and serves both.
 */
public final class Runs {
    /** A voter that hears of the next run is usually about to make the handover itself. */
    private static final double GRACE_DELTAS = 0.5;

    private final Scope scope;
    private final boolean hasEpochs;
    private final Stored.@Nullable Journal journal;
    private final HeldBlocks blocks = new HeldBlocks();
    private final KnownSets sets = new KnownSets();
    private final EarlyMessages early = new EarlyMessages();
    private final Position position;
    private final Neighbours neighbours;
    private final FrameGate gate;
    private final RequestBudget budget;
    private final Backfill backfill;
    private final Entrance entrance;
    private final Preparations preparations;

    private @Nullable RootServer handoverServer;
    private @Nullable Run run;

    /** The set of the present epoch, once the node has entered it as a voter or not. */
    private @Nullable Membership members;

    /** Whether a run that has ended left a sync of the journal open. */
    private boolean journalBusy;

    private boolean refusing;

    /** Starts from the parameters of the network's first run, and what the stores hold. */
    public Runs(Parameters genesis, Stored stored, long now) {
        hasEpochs = genesis.rules().hasEpochs();
        journal = stored.journal();
        position = new Position(genesis.rules(), stored);
        scope = new Scope(genesis, new Clock(now), new Outbox(), Audience.ofLinks(position.epoch()));
        neighbours = new Neighbours(scope);
        gate = new FrameGate(scope, link -> false);
        budget = new RequestBudget(scope);
        backfill = new Backfill(scope, blocks, neighbours.links, gate, stored.committed());
        entrance = new Entrance(scope, gate, neighbours, sets, position, journal != null);
        preparations = new Preparations(scope);
        stored.headers().forEach(header -> blocks.add(header.id(), header));
        FinalityProof handover = position.handover();
        if (handover != null) {
            // What a killed process wrote is read back durable: a driver syncs the chain store when it opens it.
            onDurable(handover);
        }
    }

    /** As {@link Replica#admits}. */
    public boolean admits(int link, int tag, int frameBytes) {
        if (run != null && run.has(link) && !gate.expects(link, tag)) {
            return run.admits(link, tag, frameBytes);
        }
        return gate.admits(link, tag, frameBytes);
    }

    /** Takes one event. A message or key batch that is not wrapped in {@link Event.InEpoch} is of epoch 0. */
    public void handle(Event event, long now) {
        scope.clock.set(now);
        if (event instanceof Event.InEpoch named) {
            handle(named.epoch(), named.event());
        } else {
            handle(0, event);
        }
    }

    /** Draws the conclusions from the events so far, runs the timers that are due, and returns what is to be done. */
    public List<Output> flush(long now) {
        scope.clock.set(now);
        enterIfReady();
        if (run != null) {
            run.replica.conclude();
            FinalityProof handover = run.replica.handover();
            if (handover != null) {
                adopt(handover);
            }
        }
        if (hasEpochs) {
            announce();
            preparations.onProgress(run != null ? run.replica.horizon() : horizon());
        }
        if (scope.beginTick()) {
            neighbours.tick();
            backfill.tick();
            entrance.tick();
            if (handoverServer != null) {
                handoverServer.tick();
            }
        }
        return scope.outbox.take();
    }

    /** Returns the time by which to flush again. It may have come already. */
    public long nextWake() {
        return run == null ? scope.wake() : Math.min(scope.wake(), run.replica.nextWake());
    }

    /** Returns the epoch that handovers and root proofs have brought this node to. */
    public long epoch() {
        return position.epoch();
    }

    /** Returns that epoch's set, or null while the node waits to learn it, or for a way into the run. */
    public @Nullable Membership members() {
        return members;
    }

    /** Returns the replica of the run that this node votes in, if any. It is there to be looked at, not driven. */
    public @Nullable Replica replica() {
        return run == null ? null : run.replica;
    }

    /** Returns the run's root, or outside a run the highest block that is known to be final. */
    public BlockId root() {
        if (run != null) {
            return run.replica.root();
        }
        FinalityProof entry = position.entry();
        return entry != null && entry.block().slot() > backfill.tip().slot() ? entry.block() : backfill.tip();
    }

    /** Returns the run's horizon, or outside a run the slot of {@link #root}. It may fall when a run begins. */
    public long horizon() {
        return run != null ? run.replica.horizon() : root().slot();
    }

    /** Returns the bytes held for runs that have not begun: early messages, and the parts of one proof. */
    public long earlyBytes() {
        return early.bytes() + entrance.heldBytes();
    }

    private void handle(long epoch, Event event) {
        if (event instanceof Event.Received received) {
            onDatagram(received.peer(), epoch, received.datagram());
        } else if (event instanceof Event.Streamed streamed) {
            onStream(streamed.peer(), epoch, streamed.message());
        } else if (event instanceof Event.WallClock wall) {
            scope.clock.setWall(wall.millis());
        } else if (event instanceof Event.Synced) {
            if (run != null) {
                run.replica.handle(event);
            }
            journalBusy = false;
        } else if (event instanceof Event.KeysGenerated generated) {
            onKeysGenerated(epoch, generated);
        } else if (event instanceof Event.Connected connected) {
            neighbours.onConnected(connected.peer());
            showPresence(connected.peer());
        } else if (event instanceof Event.Disconnected disconnected) {
            neighbours.onDisconnected(disconnected.peer());
            early.forget(disconnected.peer());
            showPresence(disconnected.peer());
        } else if (event instanceof Event.SetsKnown known) {
            onSetsKnown(known);
        } else if (event instanceof Event.Followed followed) {
            onFollowed(followed);
        } else if (event instanceof Event.ChainSynced) {
            moveOn();
        } else {
            throw new AssertionError("unhandled event: " + event);
        }
    }

    private void onDatagram(int link, long epoch, Datagram datagram) {
        boolean taken;
        if (epoch < position.epoch()) {
            neighbours.onStraggler(link);
            taken = false;
        } else if (epoch == position.epoch() && members != null) {
            taken = run != null && run.receive(link, datagram);
        } else {
            taken = journal != null && early.add(link, neighbours.all().size(), epoch, datagram);
        }
        if (!taken) {
            scope.drop(link, Drop.OTHER_EPOCH);
        }
    }

    private void onStream(int link, long epoch, StreamMessage message) {
        Run current = run != null && run.has(link) ? run : null;
        if (message instanceof StreamMessage.Announce announce) {
            onAnnounced(link, new Neighbours.Standing(epoch, announce));
        } else if (message instanceof StreamMessage.Blocks reply) {
            // A block is known by its hash, whichever run its sender is in.
            if (current == null || backfill.awaits(link, reply)) {
                backfill.onReply(link, reply);
                passTipOn();
            } else {
                current.receive(link, reply);
            }
        } else if (current != null && epoch == position.epoch() && !isOfHandover(link, message)) {
            current.receive(link, message);
        } else {
            onStreamOutsideRun(link, epoch, message);
        }
    }

    private boolean isOfHandover(int link, StreamMessage message) {
        if (message instanceof StreamMessage.RootPart part) {
            return hasEpochs && (Position.isHandover(part.part()) || entrance.awaits(link, part));
        }
        return hasEpochs && message instanceof StreamMessage.Root root && Position.isHandover(root.proof());
    }

    private void onStreamOutsideRun(int link, long epoch, StreamMessage message) {
        FinalityProof handover = position.handover();
        RootServer server = handover != null && handover.epoch() == epoch ? handoverServer : null;
        Preparation prepared = preparations.of(epoch);
        if (message instanceof StreamMessage.BlockRequest request) {
            if (budget.allows(link, 0)) {
                scope.emit(new Effect.ServeBlocks(link, request));
            }
        } else if (message instanceof StreamMessage.RootRequest && server != null) {
            server.onRequest(link);
        } else if (message instanceof StreamMessage.RootPartRequest request && server != null) {
            server.onPartRequest(link, request);
        } else if (message instanceof StreamMessage.Root root && hasEpochs) {
            onPulled(link, root.proof());
        } else if (message instanceof StreamMessage.RootPart part && hasEpochs) {
            onPulled(link, entrance.onPart(link, part));
        } else if (message instanceof StreamMessage.Batch published && prepared != null) {
            prepared.onBatch(link, published.batch());
        } else {
            // Whatever else a later run needs is sent again once this node has announced it.
            scope.drop(link, Drop.OTHER_EPOCH);
            if (epoch < position.epoch()) {
                neighbours.onStraggler(link);
            }
        }
    }

    private void onAnnounced(int link, Neighbours.Standing standing) {
        boolean wasPresent = neighbours.of(link).votesIn(position.epoch());
        if (hasEpochs && neighbours.onAnnounced(link, standing)) {
            if (wasPresent != standing.votesIn(position.epoch())) {
                showPresence(link);
            }
            entrance.lookIn(run != null ? GRACE_DELTAS : 0);
        }
    }

    private void showPresence(int link) {
        if (run != null) {
            run.setPresent(link, neighbours.of(link).votesIn(position.epoch()));
        }
    }

    private void onKeysGenerated(long epoch, Event.KeysGenerated generated) {
        Preparation prepared = preparations.of(epoch);
        if (prepared != null) {
            prepared.renewal.onGenerated(generated.batch());
        } else if (run != null && epoch == position.epoch()) {
            run.replica.handle(generated);
        }
    }

    private void onSetsKnown(Event.SetsKnown known) {
        sets.add(known);
        if (!hasEpochs) {
            return;
        }
        gate.allowFor(known.current().parameters(known.epoch()));
        gate.allowFor(known.next().parameters(known.epoch() + 1));
        if (journal != null && known.epoch() == sets.latest() && known.epoch() >= position.epoch()) {
            preparations.prepare(known.epoch() + 1, known.next());
            preparations.forgetBelow(known.epoch());
        }
        entrance.lookIn(run != null ? GRACE_DELTAS : 0);
    }

    private void onFollowed(Event.Followed followed) {
        backfill.onTipMoved(followed.tip());
        passTipOn();
        FinalityProof proof = followed.proof();
        BlockHeader header = proof == null ? null : proof.header();
        if (proof != null
                && header != null
                && header.epoch() == proof.epoch()
                && scope.parameters.rules().isLast(header)) {
            adopt(proof);
        }
    }

    private void passTipOn() {
        if (run != null) {
            run.replica.onTipMoved(backfill.tip());
        }
    }

    private void onPulled(int link, @Nullable FinalityProof proof) {
        if (proof != null && entrance.check(link, proof)) {
            scope.fired(
                    Position.isHandover(proof) ? Rule.HANDOVER_FETCHED : Rule.ENTERED_BY_ROOT,
                    proof.block().slot());
            adopt(proof);
        }
    }

    /** Takes a handover, or a later run's root proof, that holds. Nothing follows from it until it is durable. */
    private void adopt(FinalityProof proof) {
        if (!position.isAdvancedBy(position.runAfter(proof))) {
            return;
        }
        if (Position.isHandover(proof)) {
            scope.emit(new Effect.StoreHandover(proof));
        } else {
            // The store has room for one root, which the old run must not write over.
            endRun();
            scope.emit(new Effect.StoreRoot(proof));
        }
        position.onStored(proof);
        scope.emit(new Effect.SyncChain());
    }

    private void moveOn() {
        FinalityProof proof = position.onSynced();
        endRun();
        members = null;
        scope.address(Audience.ofLinks(position.epoch()));
        if (journal != null) {
            scope.emit(new Effect.RaiseFloor(0));
        }
        if (Position.isHandover(proof)) {
            onDurable(proof);
        }
        preparations.forgetBelow(position.epoch());
        entrance.onMoved();
    }

    /** The last block is committed only now, so that no state can be ahead of the handover that it calls for. */
    private void onDurable(FinalityProof handover) {
        sets.onHandover(handover.epoch(), position.runAfter(handover));
        handoverServer = new RootServer(scope, (link, reply) -> scope.streamIn(handover.epoch(), link, reply));
        handoverServer.onRoot(handover);
        backfill.reach(handover);
    }

    private void endRun() {
        if (run != null) {
            journalBusy = run.replica.isSyncing();
            refusing |= run.replica.isRefusing();
            backfill.onTipMoved(run.replica.tip());
            run = null;
        }
    }

    private void enterIfReady() {
        long epoch = position.epoch();
        Membership set = members == null && !journalBusy && position.canBegin() ? sets.of(epoch) : null;
        if (set == null) {
            return;
        }
        members = set;
        if (journal == null || refusing || set.self() == Membership.NONE) {
            early.release(epoch, (link, datagram) -> {});
            Audience others = Audience.ofRun(set.parameters(epoch), set.self(), set::linkOf);
            scope.emit(new Effect.Entered(others, root(), false));
        } else {
            begin(preparations.take(epoch, set), journal);
        }
    }

    private void begin(Preparation prepared, Stored.Journal signed) {
        long epoch = position.epoch();
        Audience audience = prepared.context.audience();
        FinalityProof entry = position.entry();
        BlockId start = entry == null ? scope.parameters.genesis() : entry.block();
        prepared.context.emit(new Effect.Entered(audience, start, true));
        // The run's own blocks begin above its start, and the void ones of the run before lie there too.
        blocks.keepOnlyEpochAbove(start.slot(), epoch);
        Recovered recovered =
                new Recovered(signed.floorIn(epoch), signed.entriesIn(epoch), entry, backfill.tip(), List.of());
        Run begun = new Run(new Replica(prepared, blocks, recovered, backfill.goal()), audience);
        run = begun;
        // Before any greeting, which a peer takes only from a member of its run.
        announce();
        for (int link : audience.links()) {
            if (hasEpochs || neighbours.links.isUp(link)) {
                showPresence(link);
            }
        }
        early.release(epoch, begun::receive);
    }

    private void announce() {
        neighbours.announce(new Neighbours.Standing(
                position.epoch(), new StreamMessage.Announce(run != null, position.offeredHandover())));
    }
}
