package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.testnet.internal.adversary.Adversary;
import dev.afterglow.testnet.internal.adversary.Cargo;
import dev.afterglow.testnet.internal.adversary.ShamelessKeys;
import dev.afterglow.testnet.internal.sim.Environment;
import dev.afterglow.testnet.internal.sim.ForwardingKeys;
import dev.afterglow.testnet.internal.sim.SimulatedNode;
import dev.afterglow.testnet.internal.sim.VirtualDisk;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A machine with a clock and a disk, on which one validator runs, crashes and starts again. */
final class Host implements Environment {
    /** When a doomed host crashes. */
    enum Moment {
        NOW,
        IN_BROADCAST,
        IN_SYNC
    }

    private static final double MOST_DRIFT = 0.03;

    /** Fixed, also for real keys, which would measure it. */
    private static final long NANOS_PER_VERIFICATION = 100_000;

    final int validator;
    final VirtualDisk disk;

    private final World world;
    private final Checks checks;
    private final boolean secondTwin;
    private final boolean correct;
    private final double clockRate;
    private final long clockOffset;
    private final List<Link> links = new ArrayList<>();
    private final @Nullable Link[] linkTo;
    private final @Nullable HostedMempool mempool;
    private @Nullable SimulatedNode node;
    private @Nullable Adversary adversary;
    private Doorway doorway;
    private long wake;
    private boolean flushDue;
    private @Nullable Moment doom;
    private boolean doomHasCome;

    Host(World world, Checks checks, int validator, boolean secondTwin) {
        this.world = world;
        this.checks = checks;
        this.validator = validator;
        this.secondTwin = secondTwin;
        this.correct = !world.plan.byzantine.get(validator);
        this.disk = new VirtualDisk(world.plan.parameters.genesis());
        this.linkTo = new Link[world.plan.size()];
        this.doorway = new Doorway(this, world);
        this.clockOffset = world.random.nextLong(-1L << 50, 1L << 50);
        this.clockRate = world.random.nextBoolean() ? 1 : 1 + world.random.nextDouble(-MOST_DRIFT, MOST_DRIFT);
        this.mempool = correct && world.plan.transactions ? world.clients.mempoolFor(this) : null;
        if (clockRate != 1) {
            world.log.fault(Mishap.CLOCK_DRIFT);
        }
    }

    boolean isCorrect() {
        return correct;
    }

    boolean isRunning() {
        return node != null;
    }

    /** Tells whether this host deals with the second twins, or is one. */
    boolean isOnSecondSide() {
        return correct ? world.plan.secondSide.get(validator) : secondTwin;
    }

    /** Returns the horizon of the running replica, or 0. */
    long horizon() {
        return node == null ? 0 : node.replica().horizon();
    }

    void addLink(Link link) {
        links.add(link);
        linkTo[link.to.validator] = link;
    }

    void start() {
        doom = null;
        if (node != null) {
            return;
        }
        world.log.tell(this, "starts");
        world.network.beforeStart(this);
        checks.onStart(this);
        doorway = new Doorway(this, world);
        Cryptography.Kit kit = world.cryptography.kit(validator, secondTwin && world.plan.twoKeyBatches);
        Setup setup = setup(kit);
        try {
            node = new SimulatedNode(setup, kit.keyGenerator(), disk, this, clock());
        } catch (RuntimeException | AssertionError e) {
            stop(e);
            return;
        }
        flush();
        world.network.afterStart(this);
    }

    /** Crashes at the next such moment, unless {@link #start} is called first. */
    void crash(Moment moment) {
        if (moment != Moment.NOW) {
            doom = moment;
        } else if (node != null) {
            boolean powerCut = world.random.nextBoolean();
            world.log.fault(powerCut ? Mishap.POWER_CUT : Mishap.KILL);
            world.log.tell(this, powerCut ? "loses power" : "is killed");
            if (powerCut) {
                disk.cutPower(world.random);
            } else {
                disk.kill(world.random);
            }
            node = null;
            doom = null;
            doomHasCome = false;
            if (mempool != null) {
                mempool.crash();
            }
            world.network.afterCrash(this);
        }
    }

    void receive(List<Event> events) {
        SimulatedNode running = node;
        if (running == null) {
            return;
        }
        world.log.mix(world.agenda.now() + validator + ((long) events.size() << 48));
        if (world.log.isRead()) {
            Story.of(events).forEach(line -> world.log.tell(this, line));
        }
        long now = clock();
        try {
            for (int i = 0; i < events.size(); i++) {
                Event event = events.get(i);
                if (!(event instanceof Event.Streamed frame)
                        || doorway.admits(running.replica(), frame.peer(), frame.message())) {
                    running.handle(event, now);
                }
            }
        } catch (RuntimeException | AssertionError e) {
            stop(e);
        }
        flushSoon();
    }

    /** Sends a frame of transactions. Returns false if there is no link. */
    boolean sendFrame(int peer, byte[] frame) {
        Link link = linkTo[peer];
        return link != null && link.sendFrame(frame);
    }

    void receiveFrame(int peer, byte[] frame) {
        if (mempool != null) {
            world.log.mix(world.agenda.now() + validator);
            mempool.onFrame(peer, frame);
        }
    }

    /** Lets a byzantine host react to a correct validator's message before anyone has received it. */
    void overhear(Statement statement) {
        if (adversary != null && node != null) {
            List<Effect> effects = adversary.overhear(statement);
            if (!effects.isEmpty()) {
                node.carryOut(effects, clock());
                links.forEach(Link::dispatch);
            }
        }
    }

    @Override
    public void send(int peer, Datagram datagram) {
        sendTo(peer, new Event.Received(validator, datagram));
    }

    @Override
    public void broadcast(Datagram datagram, int except) {
        sendToAll(new Event.Received(validator, datagram), except);
        doomHasCome |= doom == Moment.IN_BROADCAST;
    }

    @Override
    public void stream(int peer, StreamMessage message) {
        doorway.onSent(peer, message);
        sendTo(peer, new Event.Streamed(validator, message));
    }

    @Override
    public void streamToAll(StreamMessage message) {
        sendToAll(new Event.Streamed(validator, message), validator);
    }

    @Override
    public void wakeAt(long time) {
        long due = (long) Math.ceil((time - clockOffset) / clockRate) + 1;
        wake = due;
        world.agenda.at(due, () -> {
            if (wake == due) {
                flush();
            }
        });
    }

    @Override
    public void beginSync(boolean chainToo) {
        afterDisk(running -> running.onSynced(clock()));
        doomHasCome |= doom == Moment.IN_SYNC;
    }

    @Override
    public void beginKeyGeneration(long batch) {
        afterDisk(running -> running.onKeysGenerated(clock()));
    }

    @Override
    public void observe(Effect effect) {
        if (world.log.isRead()) {
            Story.of(effect).ifPresent(line -> world.log.tell(this, line));
        }
        if (correct) {
            checks.onEffect(this, effect);
        }
        if (mempool != null) {
            mempool.onEffect(effect);
        }
    }

    @Override
    public String toString() {
        return "v" + validator + (secondTwin ? "'" : correct ? "" : "*");
    }

    private Setup setup(Cryptography.Kit kit) {
        Keys keys = new ForwardingKeys(kit.keys()) {
            @Override
            public byte[] sign(Statement statement) {
                checks.onSign(Host.this, statement);
                return super.sign(statement);
            }

            @Override
            public long nanosPerVerification() {
                return NANOS_PER_VERIFICATION;
            }
        };
        Setup setup = new Setup(
                world.plan.parameters,
                validator,
                correct ? keys : new ShamelessKeys(keys),
                kit.coder(),
                new TaggedSource(blockSource(), world.random.nextLong()),
                Fraction.percent(TrialPlan.oneOf(world.random, 0, 80, 80, 100)));
        if (correct || world.plan.twins) {
            return setup;
        }
        adversary = new Adversary(
                setup,
                world.plan.coalition,
                new Cargo(HostedMempool.FULL_BLOCK_BYTES, world.clients::leak),
                tactic -> world.log.coverage.count(Coverage.Group.BYZANTINE, tactic));
        return adversary.setup();
    }

    private BlockSource blockSource() {
        if (mempool != null) {
            return mempool.start();
        }
        return correct ? BlockSource.EMPTY : TaggedSource.jumbling(world.clients::leak);
    }

    private long clock() {
        return clockOffset + (long) (world.agenda.now() * clockRate);
    }

    private void sendTo(int peer, Event message) {
        if (peer == validator) {
            throw new AssertionError("a message to itself: " + message);
        }
        Link link = linkTo[peer];
        if (link != null) {
            link.add(world.cryptography.carry(message));
        }
    }

    private void sendToAll(Event message, int except) {
        Event carried = world.cryptography.carry(message);
        for (int i = 0; i < links.size(); i++) {
            if (links.get(i).to.validator != except) {
                links.get(i).add(carried);
            }
        }
    }

    private void afterDisk(Consumer<SimulatedNode> completion) {
        SimulatedNode asking = Objects.requireNonNull(node);
        world.agenda.at(world.weather.diskDone(), () -> {
            if (node == asking) {
                try {
                    completion.accept(asking);
                } catch (RuntimeException | AssertionError e) {
                    stop(e);
                }
                flushSoon();
            }
        });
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
        SimulatedNode running = node;
        if (running == null) {
            return;
        }
        long now = clock();
        List<Effect> effects;
        try {
            effects = running.replica().flush(now);
            running.carryOut(adversary == null ? effects : adversary.filter(effects), now);
        } catch (RuntimeException | AssertionError e) {
            stop(e);
            return;
        }
        if (mempool != null) {
            mempool.afterFlush();
        }
        if (effects.isEmpty() || node != running) {
            return;
        }
        for (Link link : links) {
            if (doomHasCome && world.random.nextBoolean()) {
                link.discard();
            }
            link.dispatch();
        }
        if (correct) {
            checks.afterFlush(this, running.replica());
        }
        if (doomHasCome) {
            world.log.fault(doom == Moment.IN_SYNC ? Mishap.CRASH_IN_SYNC : Mishap.CRASH_IN_BROADCAST);
            crash(Moment.NOW);
        }
    }

    /** A byzantine host's replica is the same core, so its failures count too. */
    void stop(Throwable cause) {
        StackTraceElement[] frames = cause.getStackTrace();
        world.log.violated(
                Property.KEEPS_RUNNING, this + " stopped: " + cause + (frames.length > 0 ? " at " + frames[0] : ""));
        links.forEach(Link::discard);
        crash(Moment.NOW);
    }
}
