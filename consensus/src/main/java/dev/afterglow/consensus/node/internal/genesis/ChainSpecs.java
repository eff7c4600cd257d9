package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/** Tells execution, which cannot see consensus, what it needs of a genesis. */
public final class ChainSpecs {
    private ChainSpecs() {}

    /** The result refuses all evidence, until a node gives it a checker. */
    public static ChainSpec of(Genesis genesis) {
        return new ChainSpec(
                genesis.networkId(),
                genesis.rules(),
                genesis.roster(),
                genesis.tuning().slotMillis(),
                (epoch, set, slot) -> new Schedule(set.stakes(), genesis.scheduleSeed(epoch, set)).leader(slot));
    }

    /**
     * Describes a network whose keys are yet to be made, so that an application can try its genesis settings. The stakes
     * and the rules are the real ones, and the identities are placeholders.
     */
    public static ChainSpec planned(ValidatorSet stakes, Genesis.Tuning tuning, ChainRules rules) {
        List<Validator> members = IntStream.range(0, stakes.size())
                .mapToObj(number -> new Validator(placeholder(number), stakes.stakeOf(number), ""))
                .toList();
        return new ChainSpec(Hash.ZERO, rules, new Roster(members), tuning.slotMillis(), (epoch, set, slot) -> 0);
    }

    private static PublicIdentity placeholder(int number) {
        return PublicIdentity.of(
                ByteBuffer.allocate(PublicIdentity.BYTES).putInt(number).array());
    }
}
