package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the hosts and checks of one trial share. */
final class World {
    private record TermId(Roster roster, long epoch) {}

    final Agenda agenda = new Agenda();
    final List<Host> hosts = new ArrayList<>();

    /** Of every block that any host has stored. */
    final Map<BlockId, BlockHeader> headers = new HashMap<>();

    final RandomGenerator random;
    final Log log;
    final TrialPlan plan;
    final Weather weather;
    final Network network;
    final Succession succession;
    final History history;
    final Clients clients;
    final Cryptography cryptography;

    /** The correct hosts that the second twins talk to. */
    final BitSet secondSide;

    private final Map<TermId, Term> terms = new HashMap<>();
    private final Map<Parameters, Term> termsByParameters = new HashMap<>();

    World(long seed, Options options, @Nullable Consumer<String> reader) {
        random = new SplittableRandom(seed);
        log = new Log(seed, agenda, reader);
        plan = new TrialPlan(options, random);
        weather = new Weather(plan, agenda, log, random);
        network = new Network(plan, agenda, weather, random);
        succession = new Succession(this);
        history = new History(this);
        clients = new Clients(this);
        cryptography = Cryptography.of(options, plan);
        secondSide = succession.latest().term().split(plan.size(), random);
    }

    Term term(Lineup lineup, long epoch) {
        return terms.computeIfAbsent(new TermId(lineup.roster, epoch), id -> {
            Term term = new Term(this, lineup, epoch);
            termsByParameters.put(term.parameters, term);
            return term;
        });
    }

    /** Returns the term whose members these are, or null if they are mere links. */
    @Nullable
    Term termOf(Audience audience) {
        Parameters run = audience.run();
        return run == null ? null : termsByParameters.get(run);
    }

    long trueMillis() {
        return TrialPlan.START_MILLIS + agenda.now() / 1_000_000;
    }
}
