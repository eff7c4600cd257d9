package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.measure.RunPlan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Carries messages between the running nodes, and runs those nodes one window of time after another. */
final class ModelledNetwork {
    static final long NEVER = Long.MAX_VALUE;

    final Links links;
    final Acknowledgements acknowledgements;

    /** In order of stake, which is the order of sending. */
    final int[] running;

    private final InFlight inFlight = new InFlight();
    private final Calendar calendar;
    private final Parameters parameters;
    private final boolean eager;

    /** Null in a run without faults on a timeline. */
    private final @Nullable Outages outages;

    private final NavigableMap<Long, QuorumWatch> watches = new TreeMap<>();
    private final List<ModelledHost> hosts = new ArrayList<>();

    /** By node: its place among the running ones, or -1. */
    private final int[] placeOf;

    // By node.
    private final Mailbox[] mailboxes;
    private final long[] dueAt;

    private long firstDue;

    /** An eager network runs a node for every arrival, which is slower and must give the same result. */
    ModelledNetwork(RunPlan plan, Parameters parameters, Duration jitter, boolean eager) {
        ValidatorSet validators = parameters.validators();
        this.parameters = parameters;
        // The watches take it that a node has all it was sent, and forgets nothing.
        this.eager = eager || !plan.script().isEmpty();
        links = new Links(plan.topology(), jitter, plan.loss(), plan.seed());
        calendar = new Calendar(Math.min(links.shortest(), Calendar.LONGEST_WINDOW));
        running = IntStream.range(0, validators.size())
                .map(validators::atRank)
                .filter(node -> !plan.faults().isCrashed(node))
                .toArray();
        outages = plan.script().isEmpty() ? null : new Outages(validators.size(), running, links, this::tell);
        acknowledgements = new Acknowledgements(validators.size(), running);
        placeOf = new int[validators.size()];
        Arrays.fill(placeOf, -1);
        for (int place = 0; place < running.length; place++) {
            placeOf[running[place]] = place;
        }
        mailboxes = Stream.generate(() -> new Mailbox(inFlight))
                .limit(validators.size())
                .toArray(Mailbox[]::new);
        dueAt = new long[validators.size()];
    }

    /** Makes a host for each running validator, and returns them. */
    List<ModelledHost> start(IntFunction<ModelledHost> hostOf) {
        Arrays.stream(running).mapToObj(hostOf).forEach(hosts::add);
        return hosts;
    }

    /** Carries out a fault, between two windows. */
    void apply(Fault fault) {
        if (fault instanceof Fault.Kill kill) {
            mailboxes[kill.node()].clear(now());
            dueAt[kill.node()] = NEVER;
        } else if (fault instanceof Fault.Restart restart) {
            int place = placeOf[restart.node()];
            hosts.set(place, hosts.get(place).restarted(now()));
            wake(restart.node(), now());
        }
        Objects.requireNonNull(outages).apply(fault, now());
    }

    Mailbox mailboxOf(int node) {
        return mailboxes[node];
    }

    /** Returns the time before which everything has happened. */
    long now() {
        return calendar.now();
    }

    int peers() {
        return running.length - 1;
    }

    boolean isRunning(int node) {
        return placeOf[node] >= 0;
    }

    /** Returns how many peers are sent a broadcast before this one is. */
    int position(int sender, int receiver) {
        return placeOf[receiver] - (placeOf[sender] < placeOf[receiver] ? 1 : 0);
    }

    QuorumWatch watch(long slot) {
        QuorumWatch watch = watches.get(slot);
        if (watch == null) {
            // A watch that is made anew for a forgotten slot has missed its messages, and so must not hold any back.
            boolean forgotten = !watches.isEmpty() && slot < watches.lastKey() - Parameters.LOOK_AHEAD;
            watches.headMap(slot - Parameters.LOOK_AHEAD).clear();
            watch = new QuorumWatch(parameters, eager || forgotten);
            watches.put(slot, watch);
        }
        return watch;
    }

    /** Sends to every running peer but one, which may be the sender. */
    void broadcast(Bundle bundle, int except, Uplink.Turn turn) {
        int number = inFlight.add(bundle, running.length);
        int position = 0;
        for (int node : running) {
            long arrival =
                    node == bundle.sender() || node == except ? NEVER : arrival(bundle, node, turn.endOf(position++));
            if (arrival == NEVER) {
                inFlight.take(number);
            } else {
                calendar.add(arrival, node, number);
            }
        }
    }

    void send(Bundle bundle, int to, Uplink.Turn turn) {
        long arrival = arrival(bundle, to, turn.endOf(0));
        if (arrival != NEVER) {
            calendar.add(arrival, to, inFlight.add(bundle, 1));
        }
    }

    /** Streams lose nothing while their link is up, and keep their order. */
    void stream(int from, int to, StreamMessage message, long sent) {
        if (outages != null && !outages.isUp(from, to, sent)) {
            return;
        }
        ModelledHost host = hosts.get(placeOf[to]);
        long arrival = sent + links.delay(from, to);
        if (outages != null) {
            arrival = outages.inOrder(from, to, arrival);
        }
        mailboxes[to].at(arrival, time -> host.handle(new Event.Streamed(from, message), time));
        wake(to, arrival);
        if (message instanceof StreamMessage.Resend resend) {
            resend.messages().forEach(resent -> watch(resent.slot()).giveUp());
        } else if (message instanceof StreamMessage.Certified resent) {
            watch(resent.certificate().slot()).giveUp();
        } else if (message instanceof StreamMessage.Shortcut shortcut) {
            // Counted early, and again when the signers' own copies come, which only runs the node more often.
            shortcut.messages().forEach(passed -> watch(passed.slot()).passOn(passed, to));
        }
    }

    /** Runs the next window. */
    void advance() {
        long start = calendar.now();
        calendar.turn(this::arrive);
        long end = calendar.now();
        if (firstDue >= end) {
            return;
        }
        firstDue = NEVER;
        for (int place = 0; place < running.length; place++) {
            int node = running[place];
            if (dueAt[node] < end) {
                dueAt[node] = hosts.get(place).run(start, end);
            }
            firstDue = Math.min(firstDue, dueAt[node]);
        }
    }

    private long arrival(Bundle bundle, int to, long sent) {
        return outages == null || outages.isUp(bundle.sender(), to, sent) ? links.arrival(bundle, to, sent) : NEVER;
    }

    private void tell(int node, long time, Event event, BooleanSupplier holds) {
        mailboxes[node].at(time, now -> {
            if (holds.getAsBoolean()) hosts.get(placeOf[node]).handle(event, now);
        });
        wake(node, time);
    }

    private void arrive(long time, int node, int number) {
        if (outages != null && outages.isKilled(node)) {
            inFlight.take(number);
            return;
        }
        Bundle bundle = inFlight.get(number);
        if (bundle.counted()) {
            acknowledgements.onReceived(node, bundle.sender(), time);
        }
        QuorumWatch.Urgency urgency = bundle.arriveAt(node);
        if (urgency == QuorumWatch.Urgency.NEVER) {
            inFlight.take(number);
            return;
        }
        mailboxes[node].pile(time, number);
        if (urgency == QuorumWatch.Urgency.NOW) {
            wake(node, time);
        }
    }

    private void wake(int node, long time) {
        dueAt[node] = Math.min(dueAt[node], time);
        firstDue = Math.min(firstDue, time);
    }
}
