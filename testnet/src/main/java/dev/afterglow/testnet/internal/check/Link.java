package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.message.Shred;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * One direction between two hosts, with the transport's contract. While the link lives, votes arrive in the end and in
 * any order, shreds may be lost, and stream messages keep their order. What is in flight when it dies is lost.
 */
final class Link {
    final Host from;
    final Host to;

    private final Agenda agenda;
    private final Weather weather;
    private List<Event> datagrams = new ArrayList<>();
    private List<Event> streamed = new ArrayList<>();
    private boolean up;
    private int generation;
    private long blockedUntil;
    private long lastStreamArrival;

    Link(Host from, Host to, Agenda agenda, Weather weather) {
        this.from = from;
        this.to = to;
        this.agenda = agenda;
        this.weather = weather;
    }

    /** Tells whether what is sent now gets through without waiting for a partition to end. */
    boolean isOpen() {
        return up && blockedUntil <= agenda.now();
    }

    int generation() {
        return generation;
    }

    void setUp(boolean isUp) {
        if (up != isUp) {
            up = isUp;
            generation++;
            lastStreamArrival = 0;
            discard();
            to.receive(List.of(isUp ? new Event.Connected(from.number) : new Event.Disconnected(from.number)));
        }
    }

    /** Lets nothing through until then, though the link lives. */
    void blockUntil(long time) {
        blockedUntil = Math.max(blockedUntil, time);
    }

    void add(Event.InEpoch event) {
        if (up) {
            (event.event() instanceof Event.Received ? datagrams : streamed).add(event);
        }
    }

    /** Sends a frame of transactions on the stream. Returns false if the link is down. */
    boolean sendFrame(byte[] frame) {
        if (up) {
            int sentIn = generation;
            agenda.at(nextStreamArrival(), () -> {
                if (generation == sentIn) {
                    to.receiveFrame(from.number, frame);
                }
            });
        }
        return up;
    }

    /** Forgets what was added since the last dispatch. */
    void discard() {
        datagrams.clear();
        streamed.clear();
    }

    /** Sends what was added. Messages that are ready together travel together. */
    void dispatch() {
        if (!streamed.isEmpty()) {
            deliver(streamed, nextStreamArrival());
            streamed = new ArrayList<>();
        }
        if (datagrams.isEmpty()) {
            return;
        }
        if (blockedUntil > agenda.now()) {
            retransmitVotes(() -> blockedUntil);
        } else if (weather.loses()) {
            retransmitVotes(weather::retransmission);
        } else {
            deliver(datagrams, weather.arrival(from, to, agenda.now()));
            if (weather.duplicates()) {
                deliver(datagrams, weather.arrival(from, to, agenda.now()));
            }
        }
        datagrams = new ArrayList<>();
    }

    private long nextStreamArrival() {
        lastStreamArrival =
                Math.max(lastStreamArrival, weather.arrival(from, to, Math.max(agenda.now(), blockedUntil)));
        return lastStreamArrival;
    }

    private void retransmitVotes(LongSupplier when) {
        for (Event event : datagrams) {
            if (!(((Event.Received) ((Event.InEpoch) event).event()).datagram() instanceof Shred)) {
                deliver(List.of(event), weather.arrival(from, to, when.getAsLong()));
            }
        }
    }

    private void deliver(List<Event> events, long time) {
        int sentIn = generation;
        agenda.at(time, () -> {
            if (generation == sentIn) {
                to.receive(events);
            }
        });
    }
}
