package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.net.internal.Transport;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One fixed set, as this node's core sees it. For the consensus thread. */
final class Members implements Membership {
    private final Genesis genesis;
    private final Roster roster;
    private final int self;
    private final Transport transport;
    private final BiFunction<Parameters, Roster, Setup> setups;
    private @Nullable Parameters latest;

    Members(
            Genesis genesis,
            Roster roster,
            int self,
            Transport transport,
            BiFunction<Parameters, Roster, Setup> setups) {
        this.genesis = genesis;
        this.roster = roster;
        this.self = self;
        this.transport = transport;
        this.setups = setups;
    }

    @Override
    public Parameters parameters(long epoch) {
        if (latest == null || latest.epoch() != epoch) {
            latest = genesis.parameters(epoch, roster);
        }
        return latest;
    }

    @Override
    public AttestationVerifier verifier(long epoch) {
        return genesis.verifier(epoch, roster);
    }

    @Override
    public int self() {
        return self;
    }

    @Override
    public Setup setup(long epoch) {
        return setups.apply(parameters(epoch), roster);
    }

    @Override
    public int linkOf(int validator) {
        return transport.linkOf(roster.members().get(validator).identity().encoded());
    }

    EpochView view(long epoch) {
        int[] links = IntStream.range(0, roster.size()).map(this::linkOf).toArray();
        return new EpochView(epoch, roster, parameters(epoch), self, links);
    }
}
