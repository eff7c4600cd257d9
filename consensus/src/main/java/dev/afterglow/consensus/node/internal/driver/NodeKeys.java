package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.epoch.Roster;

/** Picks the keys that a network's scheme calls for. */
public final class NodeKeys {
    private NodeKeys() {}

    /** Returns a member's keys for one run, which verify large batches on up to {@code threads} threads. */
    public static Keys of(Genesis genesis, long epoch, Roster roster, Identity identity, int threads) {
        Baseline baseline = genesis.tuning().scheme().baseline();
        int self = roster.numberOf(identity.publicIdentity());
        return baseline == null
                ? new ScheduledKeys(genesis.keySchedule(epoch, roster), roster.identities(), self, identity, threads)
                : baseline.keys(genesis.networkId(), genesis.voteKeys(), self, identity, threads);
    }

    /** Returns the {@link Setup#verifyAhead} that suits them. Votes that are verified as one gain nothing from a head start. */
    public static Fraction verifyAhead(Keys keys, int threads) {
        if (keys.verifiesAsOne()) {
            return Fraction.percent(0);
        }
        return threads > 1 ? Fraction.percent(100) : Setup.VERIFY_A_QUORUM_AHEAD;
    }
}
