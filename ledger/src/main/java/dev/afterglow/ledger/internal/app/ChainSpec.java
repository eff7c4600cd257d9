package dev.afterglow.ledger.internal.app;

import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What execution needs to know of a network.
 *
 * @param roster the genesis set
 * @param slotMillis the slot length, from which a version 1 network works out the time
 */
public record ChainSpec(
        Hash network, ChainRules rules, Roster roster, int slotMillis, Leaders leaders, EvidenceChecker evidence) {
    /** Names the leader of a slot. */
    public interface Leaders {
        /** Returns its number in the set. */
        int leader(long epoch, Roster roster, long slot);
    }

    /** Checks evidence for an application. Its answer may depend on nothing but its arguments and genesis. */
    public interface EvidenceChecker {
        /**
         * Returns the offence, or throws {@link dev.afterglow.ledger.RefusedException}.
         *
         * @param sets gives an epoch's set, or null for an epoch that has not begun
         */
        Offence check(byte[] evidence, LongFunction<@Nullable Roster> sets);
    }

    /** Makes one that refuses all evidence. */
    public ChainSpec(Hash network, ChainRules rules, Roster roster, int slotMillis, Leaders leaders) {
        this(network, rules, roster, slotMillis, leaders, (evidence, sets) -> {
            throw new RefusedException("evidence cannot be checked here");
        });
    }

    /** Makes a version 1 network of one validator whose secret nobody has, for when the validators do not matter. */
    public static ChainSpec standIn(Hash network) {
        Validator nobody = new Validator(PublicIdentity.of(new byte[PublicIdentity.BYTES]), 1, "");
        return new ChainSpec(network, ChainRules.VERSION_1, new Roster(List.of(nobody)), 1, (epoch, set, slot) -> 0);
    }

    public ChainSpec withEvidence(EvidenceChecker checker) {
        return new ChainSpec(network, rules, roster, slotMillis, leaders, checker);
    }

    public ChainSpec withRules(ChainRules other) {
        return new ChainSpec(network, other, roster, slotMillis, leaders, evidence);
    }
}
