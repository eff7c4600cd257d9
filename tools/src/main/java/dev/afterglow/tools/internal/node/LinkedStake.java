package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.tools.internal.cli.TextTable;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The validators that a node reaches at one moment, in words.
 *
 * @param reached by their numbers in the set, with the node itself; empty while it follows
 */
record LinkedStake(Roster roster, BitSet reached) {
    private static final int MOST_NAMED = 8;

    static LinkedStake of(Node node) {
        return where(node, node.counters()::isConnected);
    }

    static LinkedStake alone(Node node) {
        return where(node, peer -> false);
    }

    /** Rounded down, so that too little never reads as 60%. */
    String share() {
        return TextTable.number(Math.floor(1000.0 * stake() / roster.stakes().totalStake()) / 10, 1) + "%";
    }

    String describeSince(LinkedStake earlier) {
        BitSet gained = without(reached, earlier.reached);
        BitSet lost = without(earlier.reached, reached);
        return (gained.isEmpty() ? "" : "linked to " + name(gained) + "; ")
                + (lost.isEmpty() ? "" : "lost " + name(lost) + "; ")
                + (reached.cardinality() - 1) + " of " + (roster.size() - 1) + " peers, " + share()
                + " of stake with this node";
    }

    /** Returns the likeliest reason why nothing finalizes, or nothing if the links and keys explain nothing. */
    String whyStalled(Node node, long signingFloor) {
        EpochView epoch = node.epoch();
        if (epoch.self().isEmpty() || !epoch.roster().equals(roster))
            return "no node that this one follows has sent a new block";
        ValidatorSet validators = roster.stakes();
        int self = epoch.self().getAsInt();
        if (stake() < node.parameters().quorum()) {
            BitSet absent = (BitSet) reached.clone();
            absent.flip(0, validators.size());
            return "60% of stake is needed and " + share() + " is linked; waiting for " + name(absent);
        }
        if (!node.isVoting())
            return "waiting for the handover into the next epoch, or for execution to fix its validators";
        long slot = node.horizon();
        if (slot < signingFloor
                && stake() - validators.stakeOf(self) < node.parameters().quorum()) {
            return "this node may not sign below slot " + signingFloor
                    + ", and the linked ones hold under 60% of stake";
        }
        BitSet keyless = new BitSet();
        reached.stream()
                .filter(validator ->
                        !node.holdsKeys(validator, slot) || !node.holdsKeys(validator, slot + Window.SLOTS))
                .forEach(keyless::set);
        if (keyless.get(self)) return "still making this node's one-time keys";
        if (!keyless.isEmpty()) return "waiting for the one-time keys of " + name(keyless);
        if (validators.size() == 1) {
            return "";
        }
        // A link is up only while datagrams pass both ways, so a firewall is not the cause here.
        return slot > node.rootSlot() + Window.SLOTS + 1
                ? "slots are being skipped, as their leaders are away or too slow"
                : "enough stake is linked, but too few votes arrive";
    }

    private static LinkedStake where(Node node, IntPredicate isLinked) {
        EpochView epoch = node.epoch();
        BitSet reached = new BitSet();
        IntStream.range(0, epoch.self().isPresent() ? epoch.roster().size() : 0)
                .filter(validator -> epoch.isSelf(validator) || isLinked.test(epoch.linkOf(validator)))
                .forEach(reached::set);
        return new LinkedStake(epoch.roster(), reached);
    }

    private long stake() {
        return reached.stream().mapToLong(roster.stakes()::stakeOf).sum();
    }

    private static BitSet without(BitSet all, BitSet some) {
        BitSet rest = (BitSet) all.clone();
        rest.andNot(some);
        return rest;
    }

    private static String name(BitSet validators) {
        int count = validators.cardinality();
        String first = validators.stream()
                .limit(MOST_NAMED)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(", "));
        return (count == 1 ? "validator " : "validators ")
                + first
                + (count > MOST_NAMED ? " and " + (count - MOST_NAMED) + " more" : "");
    }
}
