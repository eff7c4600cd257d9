package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Output;
import dev.afterglow.consensus.core.Replica;
import dev.afterglow.consensus.core.Runs;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.app.Sets;
import dev.afterglow.testnet.internal.adversary.Adversary;
import dev.afterglow.testnet.internal.sim.VirtualDisk;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A machine with a clock and a disk, on which one identity's node runs, crashes and starts again. */
final class Host {
    /** When a doomed host crashes. */
    enum Moment {
        NOW,
        IN_BROADCAST,
        IN_SYNC
    }

    /** One process, from its start to its crash. */
    private record Life(Runs runs, Seats seats, Doorway doorway) {}

    /** Names its identity, and the links to it. A validator's number in a run is another thing. */
    final int number;

    final VirtualDisk disk = new VirtualDisk(TrialPlan.GENESIS);
    final HostLinks links;
    final HostedExecution execution;

    private final World world;
    private final Checks checks;
    private final boolean secondTwin;
    private final boolean correct;
    private final HostClock clock;
    private final HostedFollower follower;
    private final @Nullable HostedMempool mempool;
    private @Nullable Life process;
    private long wake;
    private long chainSyncedAt;
    private boolean flushDue;
    private @Nullable Moment doom;
    private @Nullable Tripwire tripwire;
    private boolean doomHasCome;

    Host(World world, Checks checks, int number, boolean secondTwin) {
        this.world = world;
        this.checks = checks;
        this.number = number;
        this.secondTwin = secondTwin;
        this.correct = !world.plan.isByzantine(number);
        this.links = new HostLinks(world, number);
        this.clock = new HostClock(world, number);
        this.execution = new HostedExecution(world, this);
        this.follower = new HostedFollower(world, this);
        this.mempool = correct && world.plan.transactions ? world.clients.mempoolFor(this) : null;
    }

    boolean isCorrect() {
        return correct;
    }

    boolean isRunning() {
        return process != null;
    }

    /** Tells whether this host deals with the second twins, or is one. */
    boolean isOnSecondSide() {
        return correct ? world.secondSide.get(number) : secondTwin;
    }

    boolean reaches(Host other) {
        Link link = links.to(other.number);
        return link != null && link.isOpen() && other.isRunning();
    }

    /** Returns the replica of the run that it votes in, if any. */
    @Nullable
    Replica replica() {
        return process == null ? null : process.runs.replica();
    }

    boolean votesIn(Term term) {
        return process != null && process.runs.replica() != null && process.runs.epoch() == term.epoch;
    }

    void start() {
        doom = null;
        if (process != null) {
            return;
        }
        world.log.tell(this, "starts");
        world.network.beforeStart(this);
        checks.onStart(this);
        Parameters genesis = world.term(world.plan.lineup(0), 0).parameters;
        Seats seats = new Seats(world, checks, this, blockSource(), secondTwin && world.plan.twoKeyBatches);
        process = new Life(new Runs(genesis, disk.open(), clock.now()), seats, new Doorway(this, world, genesis));
        wake = Long.MIN_VALUE;
        execution.onStart();
        follower.onStart();
        handle(seats.known(execution.sets()));
        flush();
        world.network.afterStart(this);
    }

    /** Crashes at the next such moment, unless {@link #start} is called first. */
    void crash(Moment moment) {
        if (moment == Moment.NOW) {
            crash(world.random.nextBoolean());
        } else {
            doom = moment;
        }
    }

    /** Loses power at this step of its next handover, if that comes before GST, and starts again soon after. */
    void crashAt(Boundary step) {
        tripwire = new Tripwire(step, world.plan.rules);
    }

    /** Runs an action at this time, unless the present process has ended by then. */
    void whileRunning(long time, Runnable action) {
        Life asking = process;
        world.agenda.at(time, () -> {
            if (process != null && process.equals(asking)) {
                action.run();
            }
        });
    }

    void receive(List<Event> events) {
        Life running = process;
        if (running == null) {
            return;
        }
        world.log.mix(world.agenda.now() + number + ((long) events.size() << 48));
        if (world.log.isRead()) {
            Story.of(events).forEach(line -> world.log.tell(this, line));
        }
        long now = clock.now();
        try {
            for (int i = 0; i < events.size(); i++) {
                Event event = events.get(i);
                if (event instanceof Event.InEpoch named && named.event() instanceof Event.Streamed frame) {
                    if (!running.doorway.admits(running.runs, frame.peer(), frame.message())) {
                        continue;
                    }
                    checks.onFrame(this, named.epoch(), frame);
                }
                running.runs.handle(event, now);
            }
        } catch (RuntimeException | AssertionError e) {
            stop(e);
        }
        flushSoon();
    }

    /** Tells the core of fixed sets, which this host has executed its way to or has from a checkpoint. */
    void learn(Sets sets, boolean executed) {
        Life running = process;
        if (running != null) {
            world.log.tell(this, "learns the sets of epoch " + sets.epoch() + (executed ? "" : " from a checkpoint"));
            if (!executed) {
                world.log.count(Boundary.SET_LEARNED_FROM_A_CHECKPOINT);
            } else if (running.runs.members() == null && running.runs.epoch() > sets.epoch()) {
                world.log.count(Boundary.RUN_WAITED_FOR_EXECUTION);
            }
            handle(running.seats.known(sets));
        }
    }

    /** Commits blocks that its follower has stored, and tells the core. */
    void commitFollowed(FinalityProof proof, boolean withProof) {
        try {
            disk.write(0, new Effect.Commit(proof));
        } catch (AssertionError e) {
            stop(e);
        }
        handle(new Event.Followed(proof.block(), withProof ? proof : null));
    }

    void onExecuted(long upToSlot) {
        if (mempool != null) {
            mempool.onExecuted(upToSlot);
        }
    }

    /** Sends a frame of transactions. Returns false if there is no link. */
    boolean sendFrame(int peer, byte[] frame) {
        Link link = links.to(peer);
        return link != null && link.sendFrame(frame);
    }

    void receiveFrame(int peer, byte[] frame) {
        if (mempool != null) {
            world.log.mix(world.agenda.now() + number);
            mempool.onFrame(peer, frame);
        }
    }

    /** Lets a byzantine host react to a correct validator's message before anyone has received it. */
    void overhear(Term term, Statement statement) {
        Life running = process;
        Adversary adversary = running == null || correct ? null : running.seats.adversary(term);
        List<Effect> effects = adversary == null ? List.of() : adversary.overhear(statement);
        if (running != null && !effects.isEmpty()) {
            Audience members = Audience.ofRun(term.parameters, term.lineup.numberOf(number), term.lineup::hostOf);
            carryOut(running, new Output(members, effects));
            links.dispatch(false);
        }
    }

    /** A byzantine host's core is the same, so its failures count too. */
    void stop(Throwable cause) {
        StackTraceElement[] frames = cause.getStackTrace();
        world.log.violated(
                Property.KEEPS_RUNNING, this + " stopped: " + cause + (frames.length > 0 ? " at " + frames[0] : ""));
        links.discard();
        crash(Moment.NOW);
    }

    @Override
    public String toString() {
        return "h" + number + (secondTwin ? "'" : correct ? "" : "*");
    }

    private void crash(boolean powerCut) {
        if (process == null) {
            return;
        }
        world.log.fault(powerCut ? Mishap.POWER_CUT : Mishap.KILL);
        world.log.tell(this, powerCut ? "loses power" : "is killed");
        if (powerCut) {
            disk.cutPower(world.random);
            execution.onPowerCut();
        } else {
            disk.kill(world.random);
        }
        process = null;
        doom = null;
        doomHasCome = false;
        if (mempool != null) {
            mempool.crash();
        }
        world.network.afterCrash(this);
    }

    private BlockSource blockSource() {
        if (mempool != null) {
            return mempool.start();
        }
        return correct ? BlockSource.EMPTY : TaggedSource.jumbling(world.clients::leak);
    }

    private void handle(Event event) {
        if (process != null) {
            try {
                process.runs.handle(event, clock.now());
            } catch (RuntimeException | AssertionError e) {
                stop(e);
            }
            flushSoon();
        }
    }

    private void flushSoon() {
        if (!flushDue) {
            flushDue = true;
            world.agenda.after(world.weather.busyTime(), () -> {
                flushDue = false;
                flush();
            });
        }
    }

    private void flush() {
        Life running = process;
        if (running == null) {
            return;
        }
        long now = clock.now();
        List<Output> outputs;
        Boundary cut = null;
        try {
            running.runs.handle(new Event.WallClock(clock.wallMillis()), now);
            outputs = running.seats.corrupt(running.runs.flush(now));
            for (int i = 0; i < outputs.size() && cut == null; i++) {
                cut = carryOut(running, outputs.get(i));
            }
        } catch (RuntimeException | AssertionError e) {
            stop(e);
            return;
        }
        setAlarm(running.runs.nextWake());
        execution.afterWrites();
        if (mempool != null) {
            mempool.afterFlush();
        }
        if (!outputs.isEmpty() && process != null) {
            afterEffects(running, cut);
        }
    }

    private void afterEffects(Life running, @Nullable Boundary cut) {
        links.dispatch(doomHasCome || cut != null);
        if (correct) {
            checks.afterFlush(this, running.runs);
        }
        if (cut != null) {
            world.log.count(cut);
            crash(true);
            world.agenda.at(
                    Math.min(world.plan.gst, world.agenda.now() + world.random.nextLong(TrialPlan.deltas(4))),
                    this::start);
        } else if (doomHasCome) {
            world.log.fault(doom == Moment.IN_SYNC ? Mishap.CRASH_IN_SYNC : Mishap.CRASH_IN_BROADCAST);
            crash(Moment.NOW);
        }
    }

    private void setAlarm(long time) {
        long due = Math.max(clock.when(time), world.agenda.now());
        if (time != Long.MAX_VALUE && due != wake) {
            wake = due;
            world.agenda.at(due, () -> {
                if (wake == due) {
                    wake = Long.MIN_VALUE;
                    flush();
                }
            });
        }
    }

    /** Returns the step of a handover at which the power failed, if it did. The rest is then left undone. */
    private @Nullable Boundary carryOut(Life running, Output output) {
        Audience audience = output.audience();
        Term term = world.termOf(audience);
        List<Effect> effects = output.effects();
        for (int i = 0; i < effects.size(); i++) {
            Effect effect = effects.get(i);
            observe(running, audience, term, effect);
            carryOut(running, audience, effect);
            Tripwire wire = tripwire;
            if (wire != null
                    && world.agenda.now() < world.plan.gst
                    && wire.isTrippedBy(running.runs.epoch(), audience, effect)) {
                tripwire = null;
                return wire.step;
            }
        }
        return null;
    }

    private void observe(Life running, Audience audience, @Nullable Term term, Effect effect) {
        if (world.log.isRead()) {
            Story.of(effect).ifPresent(line -> world.log.tell(this, "[" + audience.epoch() + "] " + line));
        }
        if (effect instanceof Effect.Broadcast || effect instanceof Effect.Send) {
            return;
        }
        if (effect instanceof Effect.GenerateKeys && audience.epoch() > running.runs.epoch()) {
            world.log.count(Boundary.KEYS_MADE_AHEAD);
        }
        checks.onEffect(this, audience, term, effect);
        if (mempool != null) {
            mempool.onEffect(term, effect);
        }
    }

    private void carryOut(Life running, Audience audience, Effect effect) {
        if (effect instanceof Effect.Broadcast broadcast) {
            links.broadcast(audience, broadcast.datagram(), broadcast.except());
            doomHasCome |= doom == Moment.IN_BROADCAST;
        } else if (effect instanceof Effect.Send send) {
            links.send(audience, send.peer(), send.datagram());
        } else if (effect instanceof Effect.Stream stream) {
            links.stream(audience, stream.peer(), stream.message());
            running.doorway.onSent(audience.linkOf(stream.peer()), stream.message());
        } else if (effect instanceof Effect.StreamToAll stream) {
            links.streamToAll(audience, stream.message());
        } else if (effect instanceof Effect.ServeBlocks serve) {
            links.stream(audience, serve.peer(), disk.serve(serve.request()));
        } else if (effect instanceof Effect.Behind behind) {
            follower.onBehind(behind);
        } else if (!(effect instanceof Effect.Notice || effect instanceof Effect.RefuseToSign)) {
            useDisk(running, audience, effect);
        }
    }

    private void useDisk(Life running, Audience audience, Effect effect) {
        if (effect instanceof Effect.Sync) {
            disk.beginSync();
            doomHasCome |= doom == Moment.IN_SYNC;
            whileRunning(world.weather.diskDone(), () -> {
                disk.completeSync();
                handle(new Event.Synced());
            });
        } else if (effect instanceof Effect.SyncChain) {
            Runnable completion = disk.beginChainSync();
            chainSyncedAt = Math.max(chainSyncedAt, world.weather.diskDone());
            whileRunning(chainSyncedAt, () -> {
                completion.run();
                handle(new Event.ChainSynced());
            });
        } else if (effect instanceof Effect.GenerateKeys generate) {
            Term term = Objects.requireNonNull(world.termOf(audience));
            whileRunning(
                    world.weather.diskDone(),
                    () -> handle(new Event.InEpoch(
                            term.epoch, new Event.KeysGenerated(running.seats.generate(term, generate.batch())))));
        } else {
            disk.write(audience.epoch(), effect);
        }
    }
}
