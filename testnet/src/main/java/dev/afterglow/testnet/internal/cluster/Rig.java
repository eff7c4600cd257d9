package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.node.internal.driver.NodeKeys;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.Application;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.scaffold.DelayLine;
import dev.afterglow.testnet.internal.adversary.Adversary;
import dev.afterglow.testnet.internal.adversary.Coalition;
import dev.afterglow.testnet.internal.adversary.RepeatingKeys;
import dev.afterglow.testnet.internal.adversary.Tactic;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Puts a node under the conditions of its assignment. */
final class Rig implements NodeSeam {
    /** Those that work without overhearing others, and that leave a correct leader's blocks to be measured. */
    private static final Set<Tactic> TACTICS = Set.of(
            Tactic.EQUIVOCATION,
            Tactic.WITHHELD_BLOCK,
            Tactic.MALFORMED_BLOCK,
            Tactic.DOUBLE_VOTES,
            Tactic.SELECTIVE_SENDING,
            Tactic.FALSE_APPROVALS,
            Tactic.FALSE_CERTIFICATES,
            Tactic.BAD_SHREDS);

    /** The present run, the next, and one that was prepared in vain. */
    private static final int RUNS_AT_ONCE = 3;

    final ShiftingShim shim;
    final StartGate gate = new StartGate();

    private final Home home;
    private final Assignment assignment;
    private final @Nullable Application application;
    private final NavigableMap<Long, Adversary> adversaries = new TreeMap<>();

    Rig(Home home, Assignment assignment, @Nullable Application application, ToIntFunction<byte[]> numbers) {
        this.home = home;
        this.assignment = assignment;
        this.shim = new ShiftingShim(assignment, numbers);
        this.application = application;
    }

    @Override
    public TransportConfig transport(TransportConfig config) {
        return config.withSeam(DelayLine.of(assignment.altersLinks() ? shim : null));
    }

    @Override
    public Optional<Application> application() {
        return Optional.ofNullable(application);
    }

    @Override
    public Setup setup(Setup honest) {
        Genesis genesis = home.genesis();
        long epoch = honest.parameters().epoch();
        // The coalition is known by its numbers in genesis.
        if (!assignment.byzantine().contains(assignment.node())
                || !honest.parameters().validators().equals(genesis.validators())) return honest;
        Keys keys = new RepeatingKeys(
                honest.keys(), () -> NodeKeys.of(genesis, epoch, genesis.roster(), home.identity(), 1));
        Setup unguarded = new Setup(
                honest.parameters(), honest.self(), keys, honest.coder(), honest.source(), honest.verifyAhead());
        Adversary adversary = new Adversary(unguarded, coalition(honest.parameters()), tactic -> {});
        adversaries.put(epoch, adversary);
        if (adversaries.size() > RUNS_AT_ONCE) adversaries.pollFirstEntry();
        return adversary.setup();
    }

    @Override
    public List<Effect> filter(Audience audience, List<Effect> effects) {
        Adversary adversary = audience.run() == null ? null : adversaries.get(audience.epoch());
        return adversary == null ? effects : adversary.filter(effects);
    }

    @Override
    public boolean withholds(Event.InEpoch event) {
        return gate.withholds(event);
    }

    private Coalition coalition(Parameters parameters) {
        BitSet members = new BitSet();
        assignment.byzantine().forEach(members::set);
        Set<Tactic> tactics = new HashSet<>(TACTICS);
        // The protocol promises no progress with equivocation and crashes together.
        if (assignment.running().size() < parameters.validators().size()) tactics.remove(Tactic.EQUIVOCATION);
        return new Coalition(parameters, members, tactics, assignment.seed());
    }
}
