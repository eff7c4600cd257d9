package dev.afterglow.testnet.internal.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.random.RandomGenerator;

/** Makes and breaks the links between hosts. Both ends of a link learn of a change at once. */
final class Network {
    /** The two directions between two hosts. */
    private static final class Pair {
        final Link there;
        final Link back;
        long severedUntil;

        Pair(Link there, Link back) {
            this.there = there;
            this.back = back;
        }

        boolean touches(Host host) {
            return there.from == host || there.to == host;
        }

        void setUp(boolean up) {
            there.setUp(up);
            back.setUp(up);
        }
    }

    private final Agenda agenda;
    private final Weather weather;
    private final RandomGenerator random;
    private final long gst;
    private final List<Pair> pairs = new ArrayList<>();

    Network(TrialPlan plan, Agenda agenda, Weather weather, RandomGenerator random) {
        this.agenda = agenda;
        this.weather = weather;
        this.random = random;
        this.gst = plan.gst;
    }

    void join(Host one, Host other) {
        Pair pair = new Pair(new Link(one, other, agenda, weather), new Link(other, one, agenda, weather));
        one.links.add(pair.there);
        other.links.add(pair.back);
        pairs.add(pair);
    }

    /** Ends the links of the host's earlier run, if its peers have not noticed yet. */
    void beforeStart(Host host) {
        pairs.stream().filter(pair -> pair.touches(host)).forEach(pair -> pair.setUp(false));
    }

    void afterStart(Host host) {
        for (Pair pair : pairs) {
            if (pair.touches(host)) {
                agenda.at(Math.min(agenda.now() + random.nextLong(TrialPlan.DELTA), gst), () -> connect(pair));
            }
        }
    }

    /** Each peer notices in its own time, and still gets what arrives before. */
    void afterCrash(Host host) {
        for (Pair pair : pairs) {
            int generation = pair.there.generation();
            if (pair.touches(host)) {
                agenda.after(random.nextLong(2 * TrialPlan.DELTA), () -> {
                    if (pair.there.generation() == generation) {
                        pair.setUp(false);
                    }
                });
            }
        }
    }

    /** Holds back what these validators send to the others, and perhaps what they get from them. */
    void partition(BitSet side, boolean bothWays, long until) {
        for (Pair pair : pairs) {
            for (Link link : List.of(pair.there, pair.back)) {
                if (crosses(link, side) && (bothWays || side.get(link.from.number))) {
                    link.blockUntil(until);
                }
            }
        }
    }

    /** Holds back all that is neither from the one validator nor to the other. */
    void blockAllBut(int from, int to, long until) {
        for (Pair pair : pairs) {
            for (Link link : List.of(pair.there, pair.back)) {
                if (link.from.number != from && link.to.number != to) {
                    link.blockUntil(until);
                }
            }
        }
    }

    /** Ends the links between these validators and the others. */
    void sever(BitSet side, long until) {
        for (Pair pair : pairs) {
            if (crosses(pair.there, side)) {
                pair.severedUntil = Math.max(pair.severedUntil, until);
                pair.setUp(false);
                agenda.at(until, () -> connect(pair));
            }
        }
    }

    /** Byzantine validators reach both sides of every split. */
    private static boolean crosses(Link link, BitSet side) {
        return link.from.isCorrect() && link.to.isCorrect() && side.get(link.from.number) != side.get(link.to.number);
    }

    private void connect(Pair pair) {
        if (pair.there.from.isRunning() && pair.there.to.isRunning() && pair.severedUntil <= agenda.now()) {
            pair.setUp(true);
        }
    }
}
