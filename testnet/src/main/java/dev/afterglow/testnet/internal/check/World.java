package dev.afterglow.testnet.internal.check;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the hosts and checks of one trial share. */
final class World {
    final Agenda agenda = new Agenda();
    final List<Host> hosts = new ArrayList<>();
    final RandomGenerator random;
    final Log log;
    final TrialPlan plan;
    final Weather weather;
    final Network network;
    final Clients clients;
    final Cryptography cryptography;

    World(long seed, Options options, @Nullable Consumer<String> reader) {
        random = new SplittableRandom(seed);
        log = new Log(seed, agenda, reader);
        plan = new TrialPlan(options, random);
        weather = new Weather(plan, agenda, log, random);
        network = new Network(plan, agenda, weather, random);
        clients = new Clients(this);
        cryptography = Cryptography.of(options, plan);
    }
}
