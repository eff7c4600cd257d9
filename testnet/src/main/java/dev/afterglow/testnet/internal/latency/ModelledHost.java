package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.sim.Environment;
import dev.afterglow.testnet.internal.sim.SimulatedNode;
import dev.afterglow.testnet.internal.sim.StandInCoder;
import dev.afterglow.testnet.internal.sim.StandInKeys;
import dev.afterglow.testnet.internal.sim.StandInLongTermKeys;
import dev.afterglow.testnet.internal.sim.VirtualDisk;
import dev.afterglow.testnet.internal.topology.Faults;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * One validator's machine. As in the node, one thread runs the core: what arrives while it is busy is handled together
 * in its next step, and a step's effects take place when its work is done.
 */
final class ModelledHost implements Environment, Mailbox.Receiver {
    /** The node spreads the making of a key batch over this share of the time until it is needed. */
    private static final double KEY_PACE = 0.6;

    private final int self;
    private final Mailbox mailbox;
    private final boolean verifiesOnArrival;
    private final Model world;
    private final Faults faults;
    private final VirtualDisk disk;
    private final boolean byzantine;
    private final Conditions.@Nullable Machine machine;
    private final Keys keys;
    private final Processor processor;
    private final SimulatedNode node;
    private final Outbox outbox;
    private final EffectRecorder stopwatch;

    /** When the last step ended. */
    private long clock;

    private long wake;
    private long cpuBeforeRestart;
    private boolean syncedAtOnce;

    ModelledHost(int self, Model world, Faults faults) {
        this(self, world, faults, new VirtualDisk(world.parameters().genesis()), 0);
        node.skipHandshakes(0);
    }

    private ModelledHost(int self, Model world, Faults faults, VirtualDisk disk, long start) {
        this.self = self;
        this.faults = faults;
        this.disk = disk;
        this.clock = start;
        this.world = world;
        this.mailbox = world.network().mailboxOf(self);
        this.byzantine = faults.isByzantine(self);
        this.machine = world.conditions().machine();
        Parameters parameters = world.parameters();
        StandInKeys oneTimeKeys = StandInKeys.knowingAll(parameters, self);
        keys = parameters.sendsCertificates()
                ? new StandInLongTermKeys(self, world.sizes().checksVotesAsOne())
                : oneTimeKeys;
        processor = new Processor(keys, world.sizes(), machine == null ? 1 : machine.cores());
        outbox = new Outbox(self, world);

        stopwatch = new EffectRecorder(self, world.recorder(), disk);
        BlockSource filler = new Filler(world.conditions().blockBytes());
        Setup setup = machine == null
                ? new Setup(parameters, self, keys, new StandInCoder(), filler, Fraction.percent(0))
                : new Setup(parameters, self, processor, processor, filler, processor.verifyAhead());
        verifiesOnArrival = setup.verifyAhead().numerator() > 0;
        node = new SimulatedNode(setup, oneTimeKeys::generate, disk, this, start);
        Arrays.stream(faults.crashed()).forEach(peer -> node.handle(new Event.Disconnected(peer), start));
    }

    /** Returns the host that starts from what this one, having been killed, left on its disk. */
    ModelledHost restarted(long now) {
        disk.kill(new SplittableRandom(now + self));
        ModelledHost next = new ModelledHost(self, world, faults, disk, now);
        next.cpuBeforeRestart = cpuBeforeRestart + processor.spentNanos();
        return next;
    }

    /** Takes every step that begins before the end of this window, and returns when the next one must. */
    long run(long start, long end) {
        mailbox.open(start, clock, verifiesOnArrival, this);
        while (true) {
            long now = Math.max(clock, Math.min(wake, mailbox.earliest(clock)));
            if (now >= end) {
                return now;
            }
            mailbox.drain(now, this);
            step(now);
            while (syncedAtOnce) {
                syncedAtOnce = false;
                node.onSynced(clock);
                step(clock);
            }
            outbox.flush(Math.max(clock, start));
        }
    }

    /** Reports the node's totals, and returns its CPU time on all cores. */
    long finish(long countedSlots) {
        outbox.finish(countedSlots);
        return cpuBeforeRestart + processor.spentNanos();
    }

    void handle(Event event, long now) {
        node.handle(event, now);
    }

    @Override
    public void receive(Bundle bundle, long now) {
        for (int i = 0; i < bundle.events().size(); i++) {
            node.handle(bundle.events().get(i), now);
        }
    }

    @Override
    public void send(int peer, Datagram datagram) {
        outbox.send(peer, datagram);
    }

    @Override
    public void broadcast(Datagram datagram, int except) {
        if (byzantine) {
            misbehave(datagram, except);
        } else if (datagram instanceof SignedCertificate certificate) {
            sendCertificate(certificate);
        } else {
            outbox.broadcast(datagram, except);
        }
    }

    @Override
    public void stream(int peer, StreamMessage message) {
        if (!byzantine) {
            outbox.stream(peer, message, clock);
        }
    }

    @Override
    public void streamToAll(StreamMessage message) {
        // A network's first keys are spread before its first slot.
        if (!byzantine && clock > 0) {
            outbox.streamToAll(message, clock);
        }
    }

    @Override
    public void wakeAt(long time) {
        wake = time;
    }

    @Override
    public void beginSync(boolean chainToo) {
        if (machine == null) {
            syncedAtOnce = true;
        } else {
            mailbox.at(clock + machine.sync().toNanos() * (chainToo ? 2 : 1), node::onSynced);
        }
    }

    @Override
    public void beginKeyGeneration(long batch) {
        Parameters parameters = world.parameters();
        long slotsLeft =
                Math.max(0, batch * parameters.batchSlots() - node.replica().horizon());
        mailbox.at(
                clock + (long) (KEY_PACE * (double) slotsLeft * (double) parameters.slotNanos()),
                node::onKeysGenerated);
    }

    @Override
    public void observe(Effect effect) {
        stopwatch.observe(effect, clock);
        if (effect instanceof Effect.Certified certified) {
            Certificate certificate = certified.certificate();
            world.network().watch(certificate.slot()).onCertified(self, certificate.type(), certified.strength());
        } else if (effect instanceof Effect.Proposed proposed) {
            outbox.onProposed(proposed.block().slot());
        }
    }

    private void step(long now) {
        List<Effect> effects = node.replica().flush(now);
        long cpu = machine == null ? 0 : processor.takeNanos();
        clock = now + cpu;
        stopwatch.onStep(cpu);
        node.carryOut(effects, now);
    }

    /** A proof that takes long to build is built on a spare core, and delays only its own message. */
    private void sendCertificate(SignedCertificate certificate) {
        double micros = processor.takeBuildMicros(certificate);
        if (micros == 0) {
            outbox.broadcast(certificate, self);
        } else {
            mailbox.at(processor.inBackground(micros, clock), now -> outbox.broadcast(certificate, self));
        }
    }

    /** Slows the others down: votes to skip every slot, and approves and relays nothing. Its own blocks go out. */
    private void misbehave(Datagram datagram, int except) {
        if (datagram instanceof Signed vote && (vote.kind() == Kind.NOTAR || vote.kind() == Kind.SKIP)) {
            Statement skip = new Statement(Kind.SKIP, vote.slot(), 0, Hash.ZERO);
            outbox.broadcast(new Signed(self, skip, keys.sign(skip)), self);
        } else if (datagram instanceof Shred && except == self) {
            outbox.broadcast(datagram, self);
        }
    }
}
