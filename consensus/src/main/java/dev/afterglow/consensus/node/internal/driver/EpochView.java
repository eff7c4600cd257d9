package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * The epoch that a node is in, as its rooms see it. Immutable, so a room takes one and reads it whole.
 *
 * <p>A validator's number holds within this epoch only. A link number names a peer to the transport, for as long as that
 * identity is a peer.
 */
public final class EpochView {
    /** Stands for a number that does not exist. */
    public static final int NONE = -1;

    private final long number;
    private final Roster roster;
    private final Parameters parameters;
    private final int self;
    private final int[] links;
    private final Map<Integer, Integer> validatorsByLink = new HashMap<>();

    /** Takes this node's number or {@link #NONE}, and each member's link number or {@link #NONE}. */
    public EpochView(long number, Roster roster, Parameters parameters, int self, int[] links) {
        this.number = number;
        this.roster = roster;
        this.parameters = parameters;
        this.self = self;
        this.links = links.clone();
        for (int validator = 0; validator < links.length; validator++) {
            if (links[validator] != NONE) {
                validatorsByLink.put(links[validator], validator);
            }
        }
    }

    /** Returns the view of epoch 0, in which each member's link has the member's number. */
    public static EpochView first(Roster roster, Parameters parameters, int self) {
        return new EpochView(
                0, roster, parameters, self, IntStream.range(0, roster.size()).toArray());
    }

    public long number() {
        return number;
    }

    public Roster roster() {
        return roster;
    }

    public Parameters parameters() {
        return parameters;
    }

    /** Returns this node's number in the set, or nothing if it only follows this epoch. */
    public OptionalInt self() {
        return self == NONE ? OptionalInt.empty() : OptionalInt.of(self);
    }

    public boolean isSelf(int validator) {
        return validator == self && self != NONE;
    }

    /** Returns the link to a member, or {@link #NONE} if it is no peer of this node. Never send on this node's own. */
    public int linkOf(int validator) {
        return links[validator];
    }

    /** Returns the number of the member behind a link, or {@link #NONE} for a guest or a member of another set. */
    public int validatorOf(int link) {
        return validatorsByLink.getOrDefault(link, NONE);
    }
}
