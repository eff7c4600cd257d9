package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Output;
import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.ledger.internal.app.Sets;
import dev.afterglow.testnet.internal.adversary.Adversary;
import dev.afterglow.testnet.internal.adversary.Cargo;
import dev.afterglow.testnet.internal.adversary.CrookedHerald;
import dev.afterglow.testnet.internal.adversary.ShamelessKeys;
import dev.afterglow.testnet.internal.adversary.Tactic;
import dev.afterglow.testnet.internal.sim.ForwardingKeys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes what one process of a host needs for each set: its view of the members, and its keys and adversary for a run. */
final class Seats {
    /** Fixed, also for real keys, which would measure it. */
    private static final long NANOS_PER_VERIFICATION = 100_000;

    private final World world;
    private final Checks checks;
    private final Host host;
    private final BlockSource source;
    private final boolean secondBatches;
    private final Map<Term, Cryptography.Kit> kits = new HashMap<>();
    private final Map<Term, Adversary> adversaries = new HashMap<>();
    private final @Nullable CrookedHerald herald;

    Seats(World world, Checks checks, Host host, BlockSource source, boolean secondBatches) {
        this.world = world;
        this.checks = checks;
        this.host = host;
        this.source = source;
        this.secondBatches = secondBatches;
        this.herald = !host.isCorrect() && world.plan.tactics.contains(Tactic.FALSE_HANDOVERS)
                ? new CrookedHerald(world.random.nextLong(), this::count)
                : null;
    }

    Event.SetsKnown known(Sets sets) {
        return new Event.SetsKnown(
                sets.epoch(),
                new View(world.plan.lineupOf(sets.current())),
                new View(world.plan.lineupOf(sets.next())));
    }

    KeyBatch generate(Term term, long batch) {
        return Objects.requireNonNull(kits.get(term)).keyGenerator().apply(batch);
    }

    @Nullable
    Adversary adversary(@Nullable Term term) {
        return adversaries.get(term);
    }

    /** Returns what a byzantine host does in place of these outputs. */
    List<Output> corrupt(List<Output> outputs) {
        if (host.isCorrect()) {
            return outputs;
        }
        List<Output> crooked = new ArrayList<>();
        for (Output output : outputs) {
            Adversary adversary = adversary(world.termOf(output.audience()));
            Output own = adversary == null ? output : new Output(output.audience(), adversary.filter(output.effects()));
            crooked.addAll(herald == null ? List.of(own) : herald.filter(own));
        }
        return crooked;
    }

    private Setup setupFor(Term term) {
        int self = term.lineup.numberOf(host.number);
        Cryptography.Kit kit = world.cryptography.kit(term, self, secondBatches);
        kits.put(term, kit);
        Keys keys = new ForwardingKeys(kit.keys()) {
            @Override
            public byte[] sign(Statement statement) {
                checks.onSign(host, term, statement);
                return super.sign(statement);
            }

            @Override
            public long nanosPerVerification() {
                return NANOS_PER_VERIFICATION;
            }
        };
        Setup setup = new Setup(
                term.parameters,
                self,
                host.isCorrect() ? keys : new ShamelessKeys(keys),
                kit.coder(),
                new TaggedSource(source, world.random.nextLong()),
                Fraction.percent(TrialPlan.oneOf(world.random, 0, 80, 80, 100)),
                world.plan.minSlotNanos);
        if (host.isCorrect() || world.plan.twins) {
            return setup;
        }
        Adversary adversary = new Adversary(
                setup, term.coalition, new Cargo(HostedMempool.FULL_BLOCK_BYTES, world.clients::leak), this::count);
        adversaries.put(term, adversary);
        return adversary.setup();
    }

    private void count(Tactic tactic) {
        world.log.coverage.count(Coverage.Group.BYZANTINE, tactic);
    }

    /** A host's link to another has that one's number. */
    private final class View implements Membership {
        private final Lineup lineup;

        View(Lineup lineup) {
            this.lineup = lineup;
        }

        @Override
        public Parameters parameters(long epoch) {
            return world.term(lineup, epoch).parameters;
        }

        @Override
        public AttestationVerifier verifier(long epoch) {
            return world.cryptography.verifier(world.term(lineup, epoch));
        }

        @Override
        public int self() {
            return lineup.numberOf(host.number);
        }

        @Override
        public Setup setup(long epoch) {
            return setupFor(world.term(lineup, epoch));
        }

        @Override
        public int linkOf(int validator) {
            return lineup.hostOf(validator);
        }
    }
}
